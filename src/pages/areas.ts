import type { Area } from './area.js';
import { shopArea } from './shop/area.js';
import { staffArea } from './staff/area.js';

/** The staff's comes last, since it answers for every path that is left. */
export const areas: Area[] = [shopArea, staffArea];
