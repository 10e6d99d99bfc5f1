import type { Route } from '../route.js';

export const importAreaRoutes: Route[] = [];
