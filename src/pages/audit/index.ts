import type { Asset } from '../assets.js';
import type { PageOrAction } from '../page.js';

export const auditPages: PageOrAction[] = [];
export const auditAssets: Asset[] = [];
