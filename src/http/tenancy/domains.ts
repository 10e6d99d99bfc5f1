import {
  addDomain,
  domainChanges,
  newDomain,
  removeDomain,
  updateDomain,
  verifyDomain,
} from '../../commands/tenancy/domains.js';
import { domain } from '../../events/tenancy/domain.js';
import { domainList, instructionsView, listDomains, verificationInstructions } from '../../queries/tenancy/domains.js';
import { messageView, pageOf, type Route, route } from '../route.js';
import { adminOfStoreInPath, type InStore } from './admin-guards.js';
import { storeUser } from './guards.js';

/** The same routes serve a store's own staff and admins. `name` completes the operation ids. */
function domainRoutesAt(
  path: '/store/domains' | '/admin/stores/{store_id}/domains',
  name: string,
  guard: InStore,
): Route[] {
  return [
    route({
      method: 'get',
      path,
      operation: `list${name}s`,
      summary: "List a store's domains",
      guard,
      query: domainList.query,
      response: pageOf(domain.view),
      handle: ({ ctx, caller, query }) => listDomains(ctx, caller.store_id, query),
    }),
    route({
      method: 'post',
      path,
      operation: `add${name}`,
      summary: 'Add a domain, which does nothing until it is verified',
      guard,
      body: newDomain,
      status: 201,
      response: domain.view,
      handle: ({ ctx, caller, body }) => addDomain(ctx, caller.store_id, body),
    }),
    route({
      method: 'get',
      path: `${path}/{id}`,
      operation: `get${name}`,
      summary: 'Read one domain',
      guard,
      response: domain.view,
      handle: ({ ctx, caller, params }) => ctx.rows.get(domain, params.id, { store_id: caller.store_id }),
    }),
    route({
      method: 'put',
      path: `${path}/{id}`,
      operation: `update${name}`,
      summary: 'Make a domain primary, active or neither',
      guard,
      body: domainChanges,
      response: domain.view,
      handle: ({ ctx, caller, params, body }) => updateDomain(ctx, caller.store_id, params.id, body),
    }),
    route({
      method: 'delete',
      path: `${path}/{id}`,
      operation: `remove${name}`,
      summary: 'Remove a domain',
      guard,
      response: messageView,
      async handle({ ctx, caller, params }) {
        await removeDomain(ctx, caller.store_id, params.id);
        return { message: 'The domain was removed.' };
      },
    }),
    route({
      method: 'get',
      path: `${path}/{id}/verification-instructions`,
      operation: `get${name}VerificationInstructions`,
      summary: 'Read which DNS records a domain needs',
      guard,
      response: instructionsView,
      async handle({ ctx, caller, params }) {
        const claimed = await ctx.rows.get(domain, params.id, { store_id: caller.store_id });
        return verificationInstructions(claimed, ctx.settings.PUBLIC_URL);
      },
    }),
    route({
      method: 'post',
      path: `${path}/{id}/verify`,
      operation: `verify${name}`,
      summary: 'Look for the token in DNS, and activate the domain if it is there',
      guard,
      response: domain.view,
      handle: ({ ctx, caller, params }) => verifyDomain(ctx, caller.store_id, params.id),
    }),
  ];
}

export const domainRoutes: Route[] = [
  ...domainRoutesAt('/store/domains', 'Domain', storeUser('settings.domains')),
  ...domainRoutesAt('/admin/stores/{store_id}/domains', 'StoreDomain', adminOfStoreInPath),
];
