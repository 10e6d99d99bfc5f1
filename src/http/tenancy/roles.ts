import type { z } from 'zod';
import { createRole, newRole, removeRole, roleChanges, updateRole } from '../../commands/tenancy/roles.js';
import { user } from '../../events/identity/user.js';
import { role } from '../../events/tenancy/role.js';
import { catalogView, permissionCatalog } from '../../queries/tenancy/permission-catalog.js';
import { listRoles, roleList, storeRoleList } from '../../queries/tenancy/roles.js';
import type { Guard } from '../guard.js';
import type { Caller } from '../identity/guards.js';
import { messageView, pageOf, type Route, route } from '../route.js';
import { adminOfRole, adminOfStoreInQuery, type InStore, storeChoice } from './admin-guards.js';
import { admin, storeOwner, storeUser } from './guards.js';

/** The same routes serve a store's own staff and admins. */
interface Entrance {
  path: '/store/team/roles' | '/admin/store-roles';
  /** Completes the operation ids. */
  name: string;
  list: typeof roleList;
  query?: typeof storeChoice;
  guards: Record<'list' | 'create' | 'read' | 'change', InStore>;
}

function roleRoutesAt({ path, name, list, query, guards }: Entrance): Route[] {
  const one = { path: `${path}/{id}`, query: query?.partial() } as const;
  return [
    route({
      method: 'get',
      path,
      operation: `list${name}s`,
      summary: "List a store's roles",
      guard: guards.list,
      query: list.query,
      response: pageOf(role.view),
      handle: ({ ctx, caller, query }) => listRoles(ctx, caller.store_id, query),
    }),
    route({
      method: 'post',
      path,
      operation: `create${name}`,
      summary: 'Create a role',
      guard: guards.create,
      query,
      body: newRole,
      status: 201,
      response: role.view,
      handle: ({ ctx, caller, body }) => createRole(ctx, caller.store_id, body),
    }),
    route({
      ...one,
      method: 'get',
      operation: `get${name}`,
      summary: 'Read one role',
      guard: guards.read,
      response: role.view,
      handle: ({ ctx, caller, params }) => ctx.rows.get(role, params.id, { store_id: caller.store_id }),
    }),
    route({
      ...one,
      method: 'put',
      operation: `update${name}`,
      summary: "Change a role's name or permissions",
      guard: guards.change,
      body: roleChanges,
      response: role.view,
      handle: ({ ctx, caller, params, body }) => updateRole(ctx, caller.store_id, params.id, body),
    }),
    route({
      ...one,
      method: 'delete',
      operation: `delete${name}`,
      summary: 'Remove a role that nobody has',
      guard: guards.change,
      response: messageView,
      async handle({ ctx, caller, params }) {
        await removeRole(ctx, caller.store_id, params.id);
        return { message: 'The role was removed.' };
      },
    }),
  ];
}

function catalogRoute(path: string, operation: string, guard: Guard<Caller>, query?: z.ZodType): Route {
  return route({
    method: 'get',
    path,
    operation,
    summary: 'List every permission, in your language',
    guard,
    query,
    response: catalogView,
    handle: async ({ ctx, caller }) => permissionCatalog((await ctx.rows.get(user, caller.id)).preferred_language),
  });
}

const mayView = storeUser('team.view');

export const roleRoutes: Route[] = [
  catalogRoute('/store/team/permissions/catalog', 'getPermissionCatalog', mayView),
  ...roleRoutesAt({
    path: '/store/team/roles',
    name: 'Role',
    list: roleList,
    guards: { list: mayView, read: mayView, create: storeOwner(), change: storeOwner() },
  }),
  catalogRoute('/admin/store-roles/permissions/catalog', 'getPermissionCatalogAsAdmin', admin, storeChoice.partial()),
  ...roleRoutesAt({
    path: '/admin/store-roles',
    name: 'StoreRole',
    list: storeRoleList,
    query: storeChoice,
    guards: { list: adminOfStoreInQuery, create: adminOfStoreInQuery, read: adminOfRole, change: adminOfRole },
  }),
];
