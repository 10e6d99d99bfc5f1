import { createStore, newStore, settingsChanges, storeChanges, updateStore } from '../../commands/tenancy/stores.js';
import { store } from '../../events/tenancy/store.js';
import { listStores, storeList } from '../../queries/tenancy/stores.js';
import { byId, deletionRoutes, readRoute } from '../entity-routes.js';
import { superAdmin } from '../identity/guards.js';
import { pageOf, type Route, route } from '../route.js';
import { storeUser } from './guards.js';

const oneStore = {
  entity: store,
  path: '/admin/stores/{id}',
  name: 'Store',
  guard: superAdmin,
  locate: byId(store),
} as const;

export const storeRoutes: Route[] = [
  route({
    method: 'get',
    path: '/admin/stores',
    operation: 'listStores',
    summary: 'List stores',
    guard: superAdmin,
    query: storeList.query,
    response: pageOf(store.view),
    handle: ({ ctx, query }) => listStores(ctx, query),
  }),
  route({
    method: 'post',
    path: '/admin/stores',
    operation: 'createStore',
    summary: 'Create a store',
    guard: superAdmin,
    body: newStore,
    status: 201,
    response: store.view,
    handle: ({ ctx, body }) => createStore(ctx, body),
  }),
  readRoute({ ...oneStore, trashGuard: superAdmin }),
  route({
    method: 'put',
    path: '/admin/stores/{id}',
    operation: 'updateStore',
    summary: 'Change a store',
    guard: superAdmin,
    body: storeChanges,
    response: store.view,
    handle: ({ ctx, params, body }) => updateStore(ctx, params.id, body),
  }),
  ...deletionRoutes(oneStore),
  route({
    method: 'get',
    path: '/store/settings',
    operation: 'getStoreSettings',
    summary: 'Read the store that you are signed in to',
    guard: storeUser('settings.view'),
    response: store.view,
    handle: ({ ctx, caller }) => ctx.rows.get(store, caller.store_id),
  }),
  route({
    method: 'put',
    path: '/store/settings',
    operation: 'updateStoreSettings',
    summary: "Change the store's name, currency or language",
    guard: storeUser('settings.edit'),
    body: settingsChanges,
    response: store.view,
    handle: ({ ctx, caller, body }) => updateStore(ctx, caller.store_id, body),
  }),
];
