import type { Store } from '../../events/tenancy/store.js';
import type { ReadContext } from '../context.js';
import { contains, hasId, isSet } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

export const storeList = defineList({
  table: 'stores',
  trash: true,
  filters: {
    name: contains('name'),
    store_code: contains('store_code'),
    subdomain: contains('subdomain'),
    merchant_id: hasId('merchant_id'),
    is_active: isSet('is_active'),
  },
  sorts: { name: byText('name'), store_code: byText('store_code') },
});

export function listStores({ db }: ReadContext, query: ListQuery): Promise<Page<Store>> {
  return storeList.page(db.selectFrom('stores').selectAll(), query);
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
