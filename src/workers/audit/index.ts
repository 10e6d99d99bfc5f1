import type { Handler } from '../handler.js';

export const auditHandlers: Handler[] = [];
