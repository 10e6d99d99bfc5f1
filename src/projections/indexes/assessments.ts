import type { Indexes } from '../tables.js';

export const assessmentsIndexes: Indexes = {
  activity_files: ['(activity_id, created_at, id)'],
};
