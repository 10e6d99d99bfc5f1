import { type Expression, type SqlBool, sql } from 'kysely';
import { notFound } from '../../errors/api-error.js';
import type { Entity, Row } from '../../events/entity.js';
import { type Store, store } from '../../events/tenancy/store.js';
import type { ReadContext } from '../context.js';

/** The platforms that an admin reaches, or null for all of them and for what is in none. */
export type PlatformScope = string[] | null;

/** Something that is in several platforms is in the scope of each one's admins. */
export function isInScope(scope: PlatformScope, placed: { platform_ids: string[] }): boolean {
  return scope === null || placed.platform_ids.some((id) => scope.includes(id));
}

/** A condition on a column that holds a list of platform ids. */
export function platformsInScope(scope: PlatformScope, column: string): Expression<SqlBool> {
  return scope ? sql`${sql.ref(column)} && ${scope}::uuid[]` : sql`true`;
}

/** A condition on a column that holds a store's id. Deleted stores count, so that it serves the trash too. */
export function storeInScope(scope: PlatformScope, column: string): Expression<SqlBool> {
  if (!scope) return sql`true`;
  return sql`${sql.ref(column)} in (select id from stores scoped where ${platformsInScope(scope, 'scoped.platform_ids')})`;
}

/** A condition on a column that holds a merchant's id: the merchant is in scope itself, or through one of its stores. */
export function merchantInScope(scope: PlatformScope, column: string): Expression<SqlBool> {
  if (!scope) return sql`true`;
  const placed = platformsInScope(scope, 'scoped.platform_ids');
  return sql`${sql.ref(column)} in (
    select id from merchants scoped where ${placed} union select merchant_id from stores scoped where ${placed})`;
}

/** The store, deleted or not, or null if it lies outside the scope. */
export async function findStoreInScope(ctx: ReadContext, scope: PlatformScope, id: string): Promise<Store | null> {
  const found = await ctx.rows.find(store, id);
  return found && isInScope(scope, found) ? found : null;
}

/** The live store, or 404. */
export async function getStoreInScope(ctx: ReadContext, scope: PlatformScope, id: string): Promise<Store> {
  const found = await findStoreInScope(ctx, scope, id);
  if (!found || found.deletion_id) throw notFound('store');
  return found;
}

/** Something that belongs to a store, deleted or not, or null if that store lies outside the scope. */
export async function findInScope<State extends { store_id: string }>(
  ctx: ReadContext,
  scope: PlatformScope,
  entity: Entity<State>,
  id: string,
): Promise<Row<State> | null> {
  const row = await ctx.rows.find(entity, id);
  return row && (await findStoreInScope(ctx, scope, row.store_id)) ? row : null;
}
