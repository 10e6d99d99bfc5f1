import type { Route } from '../route.js';
import { domainRoutes } from './domains.js';
import { merchantRoutes } from './merchants.js';
import { platformRoutes } from './platforms.js';
import { roleRoutes } from './roles.js';
import { storeRoutes } from './stores.js';
import { teamRoutes } from './team.js';
import { themeRoutes } from './themes.js';

export const tenancyAreaRoutes: Route[] = [
  ...platformRoutes,
  ...merchantRoutes,
  ...storeRoutes,
  ...roleRoutes,
  ...teamRoutes,
  ...domainRoutes,
  ...themeRoutes,
];
