import type { Route } from '../route.js';
import { aclRoutes } from './acl.js';
import { assessmentRoutes } from './assessments.js';

export const assessmentAreaRoutes: Route[] = [...assessmentRoutes, ...aclRoutes];
