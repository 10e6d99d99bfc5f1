import type { Route } from '../route.js';
import { merchantRoutes } from './merchants.js';
import { storeRoutes } from './stores.js';

export const tenancyAreaRoutes: Route[] = [...merchantRoutes, ...storeRoutes];
