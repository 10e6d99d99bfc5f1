import { type RawBuilder, sql } from 'kysely';
import { z } from 'zod';
import { id } from '../../events/fields.js';
import { store } from '../../events/tenancy/store.js';
import * as input from '../../text/inputs.js';
import type { ReadContext } from '../context.js';

const MAX_PRODUCTS = 1000;

/** A date stands for the whole of that day in UTC. */
const bound = (timeOfDay: string): z.ZodOptional<z.ZodType<string>> =>
  z
    .string()
    .overwrite((text) => (/^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T${timeOfDay}Z` : text))
    .pipe(input.time)
    .meta({ description: 'A date or a time, which is included', example: '2030-01-31' })
    .optional();

export const period = z.strictObject({ from: bound('00:00:00'), to: bound('23:59:59.999') });
export type Period = z.infer<typeof period> & { day?: string };

/** A sum over any number of orders has no upper limit, so it is not declared a safe integer. */
const sum = z.number();
const date = z.iso.date();
const volume = z.object({ orders: z.int(), units: sum });
const takings = z.object({
  currency: z.string(),
  orders: z.int(),
  gross_cents: sum,
  refunded_cents: sum,
  net_cents: sum,
});

export const salesReport = volume
  .extend({
    by_day: z.array(volume.extend({ date })),
    by_product: z
      .array(volume.extend({ product_id: id, sku: z.string(), name: z.string() }))
      .describe(`The ${MAX_PRODUCTS} that sold most`),
  })
  .meta({ id: 'SalesReport' });

export const financialReport = takings
  .extend({
    by_day: z.array(takings.extend({ date })),
    other_currencies: z.array(takings).describe('Orders from before the store changed its currency'),
  })
  .meta({ id: 'FinancialReport' });

type SalesReport = z.infer<typeof salesReport>;
type FinancialReport = z.infer<typeof financialReport>;
type ProductSales = SalesReport['by_product'][number];

const DAY = sql`to_char(o.created_at, 'YYYY-MM-DD')`;

function placedIn(storeId: string, { from, to, day }: Period): RawBuilder<unknown> {
  const onDay = day ? sql`and o.created_at >= ${day}::date and o.created_at < ${day}::date + 1` : sql``;
  return sql`o.store_id = ${storeId} and o.deletion_id is null
    and o.created_at between ${from ?? '-infinity'} and ${to ?? 'infinity'} ${onDay}`;
}

/** The lines, as `item`, of the orders that still stand. */
function soldItems(storeId: string, within: Period): RawBuilder<unknown> {
  return sql`orders o join jsonb_to_recordset(o.items) item (product_id uuid, quantity bigint)
    on ${placedIn(storeId, within)} and o.status not in ('cancelled', 'refunded')`;
}

async function salesByDay({ db }: ReadContext, storeId: string, within: Period): Promise<SalesReport['by_day']> {
  const { rows } = await sql<SalesReport['by_day'][number]>`
    select ${DAY} as date, count(distinct o.id) as orders, sum(item.quantity) as units
    from ${soldItems(storeId, within)} group by 1 order by 1`.execute(db);
  return rows;
}

async function salesByProduct(
  { db }: ReadContext,
  storeId: string,
  within: Period,
  limit: number | null,
): Promise<ProductSales[]> {
  const { rows } = await sql<ProductSales>`
    select p.id as product_id, p.sku, p.name, count(*) as orders, sum(item.quantity) as units
    from ${soldItems(storeId, within)} join products p on p.id = item.product_id and p.deletion_id is null
    group by p.id order by units desc, p.id limit ${limit}`.execute(db);
  return rows;
}

const total = <Field extends string>(rows: Record<Field, number>[], field: Field): number =>
  rows.reduce((sofar, row) => sofar + row[field], 0);

export async function reportSales(ctx: ReadContext, storeId: string, within: Period): Promise<SalesReport> {
  const [by_day, by_product] = await Promise.all([
    salesByDay(ctx, storeId, within),
    salesByProduct(ctx, storeId, within, MAX_PRODUCTS),
  ]);
  return { orders: total(by_day, 'orders'), units: total(by_day, 'units'), by_day, by_product };
}

/** Every product's sales on every day. It holds one day in memory at a time. */
export async function* dailyProductSales(
  ctx: ReadContext,
  storeId: string,
  within: Period,
): AsyncGenerator<ProductSales & { date: string }> {
  for (const { date } of await salesByDay(ctx, storeId, within)) {
    for (const sales of await salesByProduct(ctx, storeId, { ...within, day: date }, null)) yield { date, ...sales };
  }
}

/** Counts what was paid and not cancelled, on the day on which it was ordered. Currencies are never added together. */
export async function reportFinances(ctx: ReadContext, storeId: string, within: Period): Promise<FinancialReport> {
  const { currency: own } = await ctx.rows.get(store, storeId);
  const { rows: by_day } = await sql<FinancialReport['by_day'][number]>`
    select ${DAY} as date, o.currency, count(*) as orders, sum(o.total_cents) as gross_cents,
      sum(o.refunded_cents) as refunded_cents, sum(o.total_cents - o.refunded_cents) as net_cents
    from orders o where ${placedIn(storeId, within)} and o.status not in ('pending', 'cancelled')
    group by 1, 2 order by 1, 2`.execute(ctx.db);

  function takingsIn(currency: string): z.infer<typeof takings> {
    const days = by_day.filter((day) => day.currency === currency);
    const [gross_cents, refunded_cents] = [total(days, 'gross_cents'), total(days, 'refunded_cents')];
    return {
      currency,
      orders: total(days, 'orders'),
      gross_cents,
      refunded_cents,
      net_cents: gross_cents - refunded_cents,
    };
  }
  const others = new Set(by_day.map((day) => day.currency).filter((currency) => currency !== own));
  return { ...takingsIn(own), by_day, other_currencies: [...others].map(takingsIn) };
}
