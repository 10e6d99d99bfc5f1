import type { Route } from '../route.js';
import { importRoutes } from './imports.js';

export const importAreaRoutes: Route[] = importRoutes;
