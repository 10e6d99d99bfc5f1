import {
  createPlatform,
  newPlatform,
  platformChanges,
  platformDeletionRule,
  updatePlatform,
} from '../../commands/tenancy/platforms.js';
import { platform } from '../../events/tenancy/platform.js';
import { isInScope } from '../../queries/tenancy/platform-scope.js';
import { listPlatforms, platformList } from '../../queries/tenancy/platforms.js';
import { deletionRoutes, type Locate, readRoute } from '../entity-routes.js';
import { type Caller, superAdmin } from '../identity/guards.js';
import { pageOf, type Route, route } from '../route.js';
import { admin } from './guards.js';

const locate: Locate<'id', Caller, { code: string; name: string }> = async ({ ctx, caller, params }) =>
  isInScope(caller.platform_scope, { platform_ids: [params.id] }) ? ctx.rows.find(platform, params.id) : null;

const onePlatform = { entity: platform, path: '/admin/platforms/{id}', name: 'Platform', locate } as const;

export const platformRoutes: Route[] = [
  route({
    method: 'get',
    path: '/admin/platforms',
    operation: 'listPlatforms',
    summary: 'List platforms',
    guard: admin,
    trashGuard: superAdmin,
    query: platformList.query,
    response: pageOf(platform.view),
    handle: ({ ctx, caller, query }) => listPlatforms(ctx, caller.platform_scope, query),
  }),
  route({
    method: 'post',
    path: '/admin/platforms',
    operation: 'createPlatform',
    summary: 'Create a platform',
    guard: superAdmin,
    body: newPlatform,
    status: 201,
    response: platform.view,
    handle: ({ ctx, body }) => createPlatform(ctx, body),
  }),
  readRoute({ ...onePlatform, guard: admin, trashGuard: superAdmin }),
  route({
    method: 'put',
    path: '/admin/platforms/{id}',
    operation: 'updatePlatform',
    summary: "Change a platform's code or name",
    guard: superAdmin,
    body: platformChanges,
    response: platform.view,
    handle: ({ ctx, caller, params, body }) => updatePlatform(ctx, caller.platform_scope, params.id, body),
  }),
  ...deletionRoutes({ ...onePlatform, guard: superAdmin, rule: platformDeletionRule }),
];
