import type { Route } from '../route.js';
import { templateRoutes } from './templates.js';

export const templateAreaRoutes: Route[] = [...templateRoutes];
