import type { Route } from '../route.js';
import { productRoutes } from './products.js';

export const commerceAreaRoutes: Route[] = [...productRoutes];
