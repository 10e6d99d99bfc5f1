import type { Indexes } from '../tables.js';

export const templatesIndexes: Indexes = {};
