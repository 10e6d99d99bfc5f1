import type { Route } from '../route.js';
import { deletionLogRoutes } from './deletions.js';
import { eventRoutes } from './events.js';

export const auditAreaRoutes: Route[] = [...eventRoutes, ...deletionLogRoutes];
