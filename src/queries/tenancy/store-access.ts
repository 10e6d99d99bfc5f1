import type { User } from '../../events/identity/user.js';
import { merchant } from '../../events/tenancy/merchant.js';
import { allPermissions, type Permission } from '../../events/tenancy/permissions.js';
import type { Store } from '../../events/tenancy/store.js';
import type { ReadContext } from '../context.js';

export interface StoreAccess {
  store_id: string;
  store_code: string;
  store_role: string;
  is_owner: boolean;
  permissions: Permission[];
}

/** What a user may do in a live store at this moment, or null if it has no place there. */
export async function storeAccess(ctx: ReadContext, user: User, store: Store): Promise<StoreAccess | null> {
  const owning = await ctx.rows.findLive(merchant, store.merchant_id);
  const isOwner = user.role === 'super_admin' || (owning?.owner_user_id === user.id && user.role !== 'auditor');
  if (!isOwner) return null;
  return {
    store_id: store.id,
    store_code: store.store_code,
    store_role: 'owner',
    is_owner: true,
    permissions: allPermissions,
  };
}

/** The live stores that a user belongs to, not counting those that it may enter as an admin. */
export function storesOf({ db }: ReadContext, userId: string): Promise<Store[]> {
  return db
    .selectFrom('stores')
    .innerJoin('merchants', 'merchants.id', 'stores.merchant_id')
    .selectAll('stores')
    .where('merchants.owner_user_id', '=', userId)
    .where('stores.deletion_id', 'is', null)
    .orderBy('stores.created_at')
    .execute();
}
