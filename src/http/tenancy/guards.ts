import { ApiError, notFound } from '../../errors/api-error.js';
import type { Permission } from '../../events/tenancy/permissions.js';
import { store } from '../../events/tenancy/store.js';
import { findShop } from '../../queries/tenancy/find-shop.js';
import { type StoreAccess, storeAccess } from '../../queries/tenancy/store-access.js';
import type { Guard } from '../guard.js';
import { type Caller, signInUser } from '../identity/guards.js';

export type StoreCaller = Caller & StoreAccess;

export function checkPermission(caller: StoreCaller, permission: Permission): void {
  if (caller.permissions.includes(permission)) return;
  const details = { required_permission: permission, store_code: caller.store_code };
  throw new ApiError(403, 'INSUFFICIENT_STORE_PERMISSIONS', `This needs the permission ${permission}.`, details);
}

/** The store comes from the token alone; what the caller may do there comes from the current state. */
export function storeUser(...required: Permission[]): Guard<StoreCaller> {
  return {
    allows: required.length > 0 ? `A store token with ${required.join(' and ')}` : 'A store token',
    async authorize(request) {
      const { user, claims, caller } = await signInUser(request);
      if (!claims.store_id) throw new ApiError(403, 'STORE_TOKEN_REQUIRED', 'Sign in to a store first.');
      const access = await storeAccess(request.ctx, user, await request.ctx.rows.get(store, claims.store_id));
      if (!access) throw notFound('store');
      const storeCaller = { ...caller, ...access };
      for (const permission of required) checkPermission(storeCaller, permission);
      return storeCaller;
    },
  };
}

/** For `byId`: only entities of the caller's store. */
export const inOwnStore = ({ store_id }: { store_id: string }): { store_id: string } => ({ store_id });

export const shopVisitor: Guard<{ store_id: string }> = {
  allows: "Anyone, at a store's address",
  isPublic: true,
  async authorize({ ctx, host, params }) {
    const shop = await findShop(ctx, {
      host,
      platformDomain: ctx.settings.PLATFORM_DOMAIN,
      pathSubdomain: params.subdomain,
    });
    return { store_id: shop.id };
  },
};
