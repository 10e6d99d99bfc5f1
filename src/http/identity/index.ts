import type { Route } from '../route.js';
import { accountRoutes } from './account.js';
import { signInRoutes } from './sign-in.js';
import { userRoutes } from './users.js';

export const identityAreaRoutes: Route[] = [...signInRoutes, ...accountRoutes, ...userRoutes];
