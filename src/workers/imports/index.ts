import type { Handler } from '../handler.js';

export const importHandlers: Handler[] = [];
