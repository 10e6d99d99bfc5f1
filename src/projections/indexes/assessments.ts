import type { Indexes } from '../tables.js';

export const assessmentsIndexes: Indexes = {
  activity_groups: ['(assessment_id)'],
};
