import type { Product } from '../../events/commerce/product.js';
import * as input from '../../text/inputs.js';
import type { ReadContext } from '../context.js';
import { anyOf, contains, isSet } from '../filters.js';
import { byText, byValue, defineList, type ListQuery, type Page } from '../list.js';

const sorts = { name: byText('name'), sku: byText('sku'), price_cents: byValue('price_cents') };

export const productList = defineList({
  table: 'products',
  trash: true,
  filters: {
    name: contains('name'),
    sku: contains('sku'),
    category: contains('category'),
    is_active: isSet('is_active'),
  },
  sorts,
});

export function listProducts({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<Product>> {
  return productList.page(db.selectFrom('products').selectAll().where('store_id', '=', storeId), query);
}

export const catalogList = defineList({
  table: 'products',
  filters: {
    name: contains('name'),
    sku: contains('sku'),
    category: contains('category'),
    search: contains('name', 'sku', 'category', 'description'),
    handle: anyOf('handle', input.name),
  },
  sorts,
});

/** What shoppers see. */
export function listCatalog({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<Product>> {
  const onSale = db.selectFrom('products').selectAll().where('is_active', '=', true).where('deletion_id', 'is', null);
  return catalogList.page(onSale.where('store_id', '=', storeId), query);
}
