import { merchant } from './merchant.js';
import { store } from './store.js';

export const tenancyEntities = [merchant, store] as const;
