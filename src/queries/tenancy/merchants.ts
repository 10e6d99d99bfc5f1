import { notFound } from '../../errors/api-error.js';
import type { Merchant } from '../../events/tenancy/merchant.js';
import type { ReadContext } from '../context.js';
import { contains, hasId } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';
import { merchantInScope, type PlatformScope, platformsInScope } from './platform-scope.js';
import { inPlatform } from './platforms.js';

export const merchantList = defineList({
  table: 'merchants',
  trash: true,
  filters: { name: contains('name'), owner_user_id: hasId('owner_user_id'), platform_id: inPlatform },
  sorts: { name: byText('name') },
});

export function listMerchants({ db }: ReadContext, scope: PlatformScope, query: ListQuery): Promise<Page<Merchant>> {
  return merchantList.page(db.selectFrom('merchants').selectAll().where(merchantInScope(scope, 'merchants.id')), query);
}

/** Deleted or not. */
export function findMerchantInScope(
  { db }: ReadContext,
  scope: PlatformScope,
  id: string,
): Promise<Merchant | undefined> {
  return db
    .selectFrom('merchants')
    .selectAll()
    .where('id', '=', id)
    .where(merchantInScope(scope, 'merchants.id'))
    .executeTakeFirst();
}

/** The live merchant, or 404. */
export async function getMerchantInScope(ctx: ReadContext, scope: PlatformScope, id: string): Promise<Merchant> {
  const found = await findMerchantInScope(ctx, scope, id);
  if (!found || found.deletion_id) throw notFound('merchant');
  return found;
}

/** Counts the merchant's live stores, and those that the given deletions hold. */
export async function hasStoresOutside(
  { db }: ReadContext,
  scope: PlatformScope,
  merchantId: string,
  deletionIds: string[] = [],
): Promise<boolean> {
  if (!scope) return false;
  const outside = await db
    .selectFrom('stores')
    .select('deletion_id')
    .where('merchant_id', '=', merchantId)
    .where((eb) => eb.not(platformsInScope(scope, 'platform_ids')))
    .execute();
  return outside.some(({ deletion_id }) => deletion_id === null || deletionIds.includes(deletion_id));
}

export function merchantsOwnedBy({ db }: ReadContext, userId: string): Promise<Merchant[]> {
  return db
    .selectFrom('merchants')
    .selectAll()
    .where('owner_user_id', '=', userId)
    .where('deletion_id', 'is', null)
    .execute();
}
