import type { Merchant } from '../../events/tenancy/merchant.js';
import type { ReadContext } from '../context.js';
import { contains, hasId } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

export const merchantList = defineList({
  table: 'merchants',
  trash: true,
  filters: { name: contains('name'), owner_user_id: hasId('owner_user_id') },
  sorts: { name: byText('name') },
});

export function listMerchants({ db }: ReadContext, query: ListQuery): Promise<Page<Merchant>> {
  return merchantList.page(db.selectFrom('merchants').selectAll(), query);
}

export function merchantsOwnedBy({ db }: ReadContext, userId: string): Promise<Merchant[]> {
  return db
    .selectFrom('merchants')
    .selectAll()
    .where('owner_user_id', '=', userId)
    .where('deletion_id', 'is', null)
    .execute();
}
