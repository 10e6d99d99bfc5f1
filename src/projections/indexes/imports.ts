import type { Indexes } from '../tables.js';

export const importsIndexes: Indexes = {};
