import { campaign } from './campaign.js';
import { customer } from './customer.js';
import { loyaltyCard } from './loyalty-card.js';
import { loyaltyProgram } from './loyalty-program.js';
import { order } from './order.js';
import { product } from './product.js';

export const commerceEntities = [product, customer, order, loyaltyProgram, loyaltyCard, campaign] as const;
