import { newOrder, placeOrder } from '../../commands/commerce/checkout.js';
import {
  cancellation,
  cancelOrder,
  orderChanges,
  refund,
  refundOrder,
  updateOrder,
} from '../../commands/commerce/orders.js';
import { order } from '../../events/commerce/order.js';
import { listOrders, listOwnOrders, orderList, ownOrderList } from '../../queries/commerce/orders.js';
import { byId, deletionRoutes, readRoute } from '../entity-routes.js';
import { pageOf, type Route, route } from '../route.js';
import { inOwnStore, storeUser } from '../tenancy/guards.js';
import { type CustomerCaller, shopCustomer } from './guards.js';

const oneOrder = { entity: order, path: '/store/orders/{id}', name: 'Order', locate: byId(order, inOwnStore) } as const;
const mayView = storeUser('orders.view');
const mayCancel = storeUser('orders.cancel');

export const orderRoutes: Route[] = [
  route({
    method: 'post',
    path: '/shop/orders',
    operation: 'placeOrder',
    summary: 'Place an order, which takes stock for all its lines or for none',
    guard: shopCustomer,
    body: newOrder,
    status: 201,
    response: order.view,
    handle: ({ ctx, caller, body }) => placeOrder(ctx, caller, body),
  }),
  route({
    method: 'get',
    path: '/shop/orders',
    operation: 'listShopOrders',
    summary: 'List your own orders',
    guard: shopCustomer,
    query: ownOrderList.query,
    response: pageOf(order.view),
    handle: ({ ctx, caller, query }) => listOwnOrders(ctx, caller.customer_id, query),
  }),
  readRoute({
    entity: order,
    path: '/shop/orders/{id}',
    name: 'ShopOrder',
    guard: shopCustomer,
    locate: byId(order, ({ customer_id }: CustomerCaller) => ({ customer_id })),
  }),
  route({
    method: 'get',
    path: '/store/orders',
    operation: 'listOrders',
    summary: "List the store's orders",
    guard: mayView,
    trashGuard: mayCancel,
    query: orderList.query,
    response: pageOf(order.view),
    handle: ({ ctx, caller, query }) => listOrders(ctx, caller.store_id, query),
  }),
  readRoute({ ...oneOrder, guard: mayView, trashGuard: mayCancel }),
  route({
    method: 'put',
    path: '/store/orders/{id}',
    operation: 'updateOrder',
    summary: 'Move an order forward to paid, shipped or delivered',
    guard: storeUser('orders.edit'),
    body: orderChanges,
    response: order.view,
    handle: ({ ctx, caller, params, body }) => updateOrder(ctx, caller.store_id, params.id, body),
  }),
  route({
    method: 'post',
    path: '/store/orders/{id}/cancel',
    operation: 'cancelOrder',
    summary: 'Cancel an order that has not been shipped, and return its stock',
    guard: mayCancel,
    body: cancellation,
    response: order.view,
    handle: ({ ctx, caller, params, body }) => cancelOrder(ctx, caller.store_id, params.id, body),
  }),
  route({
    method: 'post',
    path: '/store/orders/{id}/refund',
    operation: 'refundOrder',
    summary: 'Record a refund of all or part of a paid order',
    guard: storeUser('orders.refund'),
    body: refund,
    response: order.view,
    handle: ({ ctx, caller, params, body }) => refundOrder(ctx, caller.store_id, params.id, body),
  }),
  ...deletionRoutes({ ...oneOrder, guard: mayCancel }),
];
