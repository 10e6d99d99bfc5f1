import { type Order, orderStatus } from '../../events/commerce/order.js';
import type { ReadContext } from '../context.js';
import { anyOf, contains, hasId } from '../filters.js';
import { byText, byValue, defineList, type ListQuery, type Page } from '../list.js';

const filters = { order_number: contains('order_number'), status: anyOf('status', orderStatus) };
const sorts = { order_number: byText('order_number'), status: byText('status'), total_cents: byValue('total_cents') };

export const orderList = defineList({
  table: 'orders',
  trash: true,
  filters: { ...filters, customer_id: hasId('customer_id') },
  sorts,
});

export function listOrders({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<Order>> {
  return orderList.page(db.selectFrom('orders').selectAll().where('store_id', '=', storeId), query);
}

export const ownOrderList = defineList({ table: 'orders', filters, sorts });

export function listOwnOrders({ db }: ReadContext, customerId: string, query: ListQuery): Promise<Page<Order>> {
  const live = db.selectFrom('orders').selectAll().where('deletion_id', 'is', null);
  return ownOrderList.page(live.where('customer_id', '=', customerId), query);
}
