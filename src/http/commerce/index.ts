import type { Route } from '../route.js';
import { accountRoutes } from './account.js';
import { addressRoutes } from './addresses.js';
import { campaignRoutes } from './campaigns.js';
import { customerAuthRoutes } from './customer-auth.js';
import { customerRoutes } from './customers.js';
import { loyaltyCardRoutes } from './loyalty-cards.js';
import { loyaltyProgramRoutes } from './loyalty-program.js';
import { orderRoutes } from './orders.js';
import { productRoutes } from './products.js';
import { reportRoutes } from './reports.js';
import { stockRoutes } from './stock.js';

export const commerceAreaRoutes: Route[] = [
  ...productRoutes,
  ...stockRoutes,
  ...customerAuthRoutes,
  ...accountRoutes,
  ...addressRoutes,
  ...customerRoutes,
  ...orderRoutes,
  ...loyaltyProgramRoutes,
  ...loyaltyCardRoutes,
  ...campaignRoutes,
  ...reportRoutes,
];
