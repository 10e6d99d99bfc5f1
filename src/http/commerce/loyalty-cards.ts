import { issueCard, redeemPoints, redemption } from '../../commands/commerce/loyalty.js';
import { loyaltyCard } from '../../events/commerce/loyalty-card.js';
import { cardList, findCard, listCards } from '../../queries/commerce/loyalty.js';
import { byId, readRoute } from '../entity-routes.js';
import { pageOf, type Route, route } from '../route.js';
import { inOwnStore, storeUser } from '../tenancy/guards.js';
import { shopCustomer } from './guards.js';

const mayView = storeUser('customers.view');

export const loyaltyCardRoutes: Route[] = [
  readRoute({
    entity: loyaltyCard,
    path: '/shop/loyalty-card',
    name: 'ShopLoyaltyCard',
    guard: shopCustomer,
    locate: ({ ctx, caller }) => findCard(ctx, caller.customer_id),
  }),
  route({
    method: 'post',
    path: '/shop/loyalty-card',
    operation: 'issueLoyaltyCard',
    summary: 'Join the loyalty program',
    guard: shopCustomer,
    status: 201,
    response: loyaltyCard.view,
    handle: ({ ctx, caller }) => issueCard(ctx, caller),
  }),
  route({
    method: 'get',
    path: '/store/loyalty-cards',
    operation: 'listLoyaltyCards',
    summary: "List the loyalty cards of the store's customers",
    guard: mayView,
    trashGuard: storeUser('customers.delete'),
    query: cardList.query,
    response: pageOf(loyaltyCard.view),
    handle: ({ ctx, caller, query }) => listCards(ctx, caller.store_id, query),
  }),
  readRoute({
    entity: loyaltyCard,
    path: '/store/loyalty-cards/{id}',
    name: 'LoyaltyCard',
    guard: mayView,
    locate: byId(loyaltyCard, inOwnStore),
  }),
  route({
    method: 'post',
    path: '/store/loyalty-cards/{id}/redeem',
    operation: 'redeemPoints',
    summary: 'Take points off a card',
    guard: storeUser('customers.edit'),
    body: redemption,
    response: loyaltyCard.view,
    handle: ({ ctx, caller, params, body }) => redeemPoints(ctx, caller.store_id, params.id, body),
  }),
];
