import { z } from 'zod';
import { selectPlatform, switchStore } from '../../commands/identity/exchange.js';
import { signedInView } from '../../commands/identity/issue-tokens.js';
import { platform } from '../../events/tenancy/platform.js';
import { listPlatforms, platformList } from '../../queries/tenancy/platforms.js';
import * as input from '../../text/inputs.js';
import { pageOf, type Route, route } from '../route.js';
import { anyUser, superAdmin, withRole } from './guards.js';

const eitherAdmin = withRole('super_admin', 'platform_admin');

export const exchangeRoutes: Route[] = [
  route({
    method: 'get',
    path: '/admin/auth/accessible-platforms',
    operation: 'listAccessiblePlatforms',
    summary: 'List the platforms that you may select',
    guard: eitherAdmin,
    trashGuard: superAdmin,
    query: platformList.query,
    response: pageOf(platform.view),
    handle: ({ ctx, caller, query }) => listPlatforms(ctx, caller.accessible_platforms, query),
  }),
  route({
    method: 'post',
    path: '/admin/auth/select-platform',
    operation: 'selectPlatform',
    summary: 'Exchange your token for one that narrows admin routes to a platform',
    guard: eitherAdmin,
    body: z.strictObject({ platform_id: input.id }),
    errors: [404],
    response: signedInView,
    handle: ({ ctx, caller, body }) => selectPlatform(ctx, caller.claims, body.platform_id),
  }),
  route({
    method: 'post',
    path: '/store/auth/switch',
    operation: 'switchStore',
    summary: 'Exchange your token for a store token',
    guard: anyUser,
    body: z.strictObject({ store_code: input.name.meta({ example: 'acme' }) }),
    errors: [404],
    response: signedInView,
    handle: ({ ctx, caller, body }) => switchStore(ctx, caller.claims, body.store_code),
  }),
];
