import type { Asset } from '../assets.js';
import type { PageOrAction } from '../page.js';

export const storePages: PageOrAction[] = [];
export const storeAssets: Asset[] = [];
