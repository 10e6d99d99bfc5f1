import type { Handler } from '../handler.js';

export const tenancyHandlers: Handler[] = [];
