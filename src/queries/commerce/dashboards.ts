import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';
import { z } from 'zod';
import type { EntityTables } from '../../projections/tables.js';
import type { ReadContext } from '../context.js';
import { merchantInScope, type PlatformScope, platformsInScope, storeInScope } from '../tenancy/platform-scope.js';
import { stockLevel } from './stock.js';

const LOW_STOCK = 5;
const LOW_STOCK_SHOWN = 20;

const count = z.int();
const tradeCounts = { products: count, customers: count, orders: count };

/** Every role may see this, so it holds no amounts and nothing about any one customer. */
export const storeDashboard = z
  .object({
    ...tradeCounts,
    pending_orders: count,
    low_stock_count: count.describe(`Active products with at most ${LOW_STOCK} on hand`),
    low_stock: z.array(stockLevel.omit({ stock_by_location: true })).describe(`The ${LOW_STOCK_SHOWN} with least`),
  })
  .meta({ id: 'StoreDashboard' });

export const adminDashboard = z
  .object({ merchants: count, stores: count, ...tradeCounts })
  .meta({ id: 'AdminDashboard' });

type StoreDashboard = z.infer<typeof storeDashboard>;

function countLive(table: keyof EntityTables, where: Expression<SqlBool>): RawBuilder<number> {
  return sql`(select count(*) from ${sql.table(table)} where deletion_id is null and ${where})`;
}

export async function readStoreDashboard({ db }: ReadContext, storeId: string): Promise<StoreDashboard> {
  const own = sql<boolean>`store_id = ${storeId}`;
  const low = sql<boolean>`${own} and is_active and stock <= ${LOW_STOCK}`;
  const counts = db.selectNoFrom([
    countLive('products', own).as('products'),
    countLive('customers', own).as('customers'),
    countLive('orders', own).as('orders'),
    countLive('orders', sql`${own} and status = 'pending'`).as('pending_orders'),
    countLive('products', low).as('low_stock_count'),
  ]);
  const lowest = db
    .selectFrom('products')
    .select(['id', 'id as product_id', 'sku', 'name', 'stock'])
    .where('deletion_id', 'is', null)
    .where(low)
    .orderBy('stock')
    .orderBy('id')
    .limit(LOW_STOCK_SHOWN);
  return { ...(await counts.executeTakeFirstOrThrow()), low_stock: await lowest.execute() };
}

export function readAdminDashboard({ db }: ReadContext, scope: PlatformScope): Promise<z.infer<typeof adminDashboard>> {
  const inScope = storeInScope(scope, 'store_id');
  return db
    .selectNoFrom([
      countLive('merchants', merchantInScope(scope, 'merchants.id')).as('merchants'),
      countLive('stores', platformsInScope(scope, 'platform_ids')).as('stores'),
      countLive('products', inScope).as('products'),
      countLive('customers', inScope).as('customers'),
      countLive('orders', inScope).as('orders'),
    ])
    .executeTakeFirstOrThrow();
}
