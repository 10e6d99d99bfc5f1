import type { Indexes } from '../tables.js';

export const commerceIndexes: Indexes = {};
