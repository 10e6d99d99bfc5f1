import type { Asset } from '../assets.js';
import type { PageOrAction } from '../page.js';

export const adminPages: PageOrAction[] = [];
export const adminAssets: Asset[] = [];
