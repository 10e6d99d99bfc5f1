import { createMerchant, merchantChanges, newMerchant, updateMerchant } from '../../commands/tenancy/merchants.js';
import { merchant } from '../../events/tenancy/merchant.js';
import { listMerchants, merchantList } from '../../queries/tenancy/merchants.js';
import { byId, deletionRoutes, readRoute } from '../entity-routes.js';
import { superAdmin } from '../identity/guards.js';
import { pageOf, type Route, route } from '../route.js';

const oneMerchant = {
  entity: merchant,
  path: '/admin/merchants/{id}',
  name: 'Merchant',
  guard: superAdmin,
  locate: byId(merchant),
} as const;

export const merchantRoutes: Route[] = [
  route({
    method: 'get',
    path: '/admin/merchants',
    operation: 'listMerchants',
    summary: 'List merchants',
    guard: superAdmin,
    query: merchantList.query,
    response: pageOf(merchant.view),
    handle: ({ ctx, query }) => listMerchants(ctx, query),
  }),
  route({
    method: 'post',
    path: '/admin/merchants',
    operation: 'createMerchant',
    summary: 'Create a merchant',
    guard: superAdmin,
    body: newMerchant,
    status: 201,
    response: merchant.view,
    handle: ({ ctx, body }) => createMerchant(ctx, body),
  }),
  readRoute({ ...oneMerchant, trashGuard: superAdmin }),
  route({
    method: 'put',
    path: '/admin/merchants/{id}',
    operation: 'updateMerchant',
    summary: 'Change a merchant',
    guard: superAdmin,
    body: merchantChanges,
    response: merchant.view,
    handle: ({ ctx, params, body }) => updateMerchant(ctx, params.id, body),
  }),
  ...deletionRoutes(oneMerchant),
];
