import type { Store } from '../../events/tenancy/store.js';
import type { ReadContext } from '../context.js';
import { contains, hasId, isSet } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';
import { type PlatformScope, platformsInScope } from './platform-scope.js';
import { inPlatform } from './platforms.js';

const definition = {
  table: 'stores',
  filters: {
    name: contains('name'),
    store_code: contains('store_code'),
    subdomain: contains('subdomain'),
    merchant_id: hasId('merchant_id'),
    platform_id: inPlatform,
    is_active: isSet('is_active'),
  },
  sorts: { name: byText('name'), store_code: byText('store_code') },
};

export const storeList = defineList({ ...definition, trash: true });

/** An owner cannot restore a store, so its list has no trash. */
export const ownStoreList = defineList(definition);

export function listStores({ db }: ReadContext, scope: PlatformScope, query: ListQuery): Promise<Page<Store>> {
  return storeList.page(db.selectFrom('stores').selectAll().where(platformsInScope(scope, 'platform_ids')), query);
}

export function listOwnStores({ db }: ReadContext, merchantId: string, query: ListQuery): Promise<Page<Store>> {
  const own = db.selectFrom('stores').selectAll().where('merchant_id', '=', merchantId);
  return ownStoreList.page(own.where('deletion_id', 'is', null), query);
}

export function findStoreBy(
  { db }: ReadContext,
  field: 'store_code' | 'subdomain',
  value: string,
): Promise<Store | undefined> {
  return db
    .selectFrom('stores')
    .selectAll()
    .where(field, '=', value)
    .where('deletion_id', 'is', null)
    .executeTakeFirst();
}
