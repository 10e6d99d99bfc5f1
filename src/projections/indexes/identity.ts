import type { Indexes } from '../tables.js';

export const identityIndexes: Indexes = {
  users: [
    '(created_at, id)',
    '(reset_token_hash) where reset_token_hash is not null',
    '(email_token_hash) where email_token_hash is not null',
  ],
};
