import type { Indexes } from '../tables.js';

export const tenancyIndexes: Indexes = {
  merchants: ['(owner_user_id)'],
};
