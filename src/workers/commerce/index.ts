import type { Handler } from '../handler.js';

export const commerceHandlers: Handler[] = [];
