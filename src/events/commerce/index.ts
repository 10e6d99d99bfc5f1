import { product } from './product.js';

export const commerceEntities = [product] as const;
