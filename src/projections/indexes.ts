import type { EntityTables } from './tables.js';

/** Indexes that queries need, beyond those that every entity gets for its parents and its unique keys. */
export const extraIndexes: { [Table in keyof EntityTables]?: string[] } = {
  users: ['(created_at, id)', '(reset_token_hash) where reset_token_hash is not null'],
  merchants: ['(owner_user_id)'],
};
