import type { Indexes } from '../tables.js';

export const assessmentsIndexes: Indexes = {};
