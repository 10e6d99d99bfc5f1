import type { Indexes } from '../tables.js';

export const commerceIndexes: Indexes = {
  customers: [
    "((verification_link ->> 'token_hash')) where verification_link is not null",
    "((reset_link ->> 'token_hash')) where reset_link is not null",
  ],
  loyalty_cards: ['(store_id, created_at, id)'],
  campaigns: ['(store_id, created_at, id)'],
};
