import { type RawBuilder, sql } from 'kysely';
import type { Entity, Row } from '../events/entity.js';
import type { Db } from './tables.js';

export async function selectRows<State>(
  db: Db,
  entity: Entity<State>,
  ids: string[],
): Promise<Map<string, Row<State>>> {
  const { rows } = await sql<Row<State>>`select * from ${sql.table(entity.plural)} where id = any(${ids})`.execute(db);
  return new Map(rows.map((row) => [row.id, row]));
}

/** Any number of rows as one parameter. */
export function insertAll(table: string, rows: object[]): RawBuilder<unknown> {
  const name = sql.table(table);
  return sql`insert into ${name} select * from json_populate_recordset(null::${name}, ${JSON.stringify(rows)})`;
}

export function upsertAll(entity: Entity, rows: Row[]): RawBuilder<unknown> {
  const assignments = Object.keys(entity.columns).map((column) => `"${column}" = excluded."${column}"`);
  return sql`${insertAll(entity.plural, rows)} on conflict (id) do update set ${sql.raw(assignments.join(', '))}`;
}

/** Runs writes that do not depend on each other in one round trip. */
export async function writeTogether(db: Db, writes: RawBuilder<unknown>[]): Promise<void> {
  if (writes.length === 0) return;
  const steps = writes.map((write, index) => sql`${sql.raw(`step${index}`)} as (${write})`);
  await sql`with ${sql.join(steps)} select`.execute(db);
}
