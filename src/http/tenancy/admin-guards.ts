// Guards that let an admin use a store's own routes, by naming a live store in its scope.
import { z } from 'zod';
import { notFound } from '../../errors/api-error.js';
import { role } from '../../events/tenancy/role.js';
import { findInScope, getStoreInScope } from '../../queries/tenancy/platform-scope.js';
import * as input from '../../text/inputs.js';
import { validate } from '../../text/validate.js';
import type { Guard, GuardRequest } from '../guard.js';
import type { Caller } from '../identity/guards.js';
import { admin } from './guards.js';

export type InStore = Guard<Caller & { store_id: string }>;

function adminOfStore(named: (request: GuardRequest, caller: Caller) => string | Promise<string>): InStore {
  return {
    allows: admin.allows,
    async authorize(request) {
      const caller = await admin.authorize(request);
      const { id } = await getStoreInScope(request.ctx, caller.platform_scope, await named(request, caller));
      return { ...caller, store_id: id };
    },
  };
}

export const storeChoice = z.strictObject({ store_id: input.id });

const storeIdIn = ({ store_id }: Record<string, unknown>): string => validate(storeChoice, { store_id }).store_id;

export const adminOfStoreInPath = adminOfStore(({ params }) => storeIdIn(params));
export const adminOfStoreInQuery = adminOfStore(({ query }) => storeIdIn(query));

/** A role's id already tells its store, so `?store_id=` may be left out. */
export const adminOfRole = adminOfStore(async ({ ctx, params, query }, caller) => {
  if (query.store_id !== undefined) return storeIdIn(query);
  const found = params.id && (await findInScope(ctx, caller.platform_scope, role, params.id));
  if (!found) throw notFound('role');
  return found.store_id;
});
