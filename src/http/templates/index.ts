import type { Route } from '../route.js';

export const templateAreaRoutes: Route[] = [];
