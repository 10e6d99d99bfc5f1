import type { Indexes } from '../tables.js';

export const importsIndexes: Indexes = {
  imports: ['(store_id, created_at, id)'],
  // The options themselves can be too long for an index.
  products: ['(store_id, handle, md5(options::text)) where deletion_id is null and handle is not null'],
};
