// A second set of read models, replayed beside the live ones. A rebuild swaps it in; `verify` compares it.
import { sql } from 'kysely';
import { READ_SCHEMA } from '../postgres/connection.js';
import { READ_MODEL_DDL } from './layout.js';
import { project } from './project.js';
import { openAfter, type ProjectionSources, selectCheckpoint } from './projector.js';
import { checkChained, type Place, readChained, START } from './recorded-chain.js';
import type { Db } from './tables.js';

export const SHADOW_SCHEMA = `${READ_SCHEMA}_next`;
export const RETIRED_SCHEMA = `${READ_SCHEMA}_old`;

const BATCH_SIZE = 2000;
/** What may be left for the last stretch, during which a rebuild holds up writes. */
const NEAR_HEAD = 250;

export type ReportProgress = (position: number, head: number) => void;

const useShadow = (trx: Db): Promise<unknown> =>
  sql.raw(`set local search_path = ${SHADOW_SCHEMA}, public`).execute(trx);

const dropLeftovers = (db: Db): Promise<unknown> =>
  sql.raw(`drop schema if exists ${SHADOW_SCHEMA}, ${RETIRED_SCHEMA} cascade`).execute(db);

/** Replays the next batch, going no further than `head`: only the live projector extends the chain. */
export async function replayBatch(
  trx: Db,
  { log, keyring }: ProjectionSources,
  from: Place,
  head: number,
): Promise<Place> {
  const { events, next } = await readChained(trx, log, from, Math.min(BATCH_SIZE, head - from.position));
  checkChained(from, events);
  await useShadow(trx);
  await project(trx, await openAfter(keyring, from.position, events), []);
  return next;
}

export async function shadowTables(db: Db): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select tablename as name from pg_tables where schemaname = ${SHADOW_SCHEMA} order by 1`.execute(db);
  return rows.map((row) => row.name);
}

/** Without statistics the planner takes every table for a tiny one. */
async function analyse(db: Db): Promise<void> {
  const tables = (await shadowTables(db)).map((table) => sql.id(SHADOW_SCHEMA, table));
  await sql`analyze ${sql.join(tables)}`.execute(db);
}

/** Builds the shadow until it has all but caught up, a transaction a batch, and answers how far it came. */
export async function buildShadow(db: Db, sources: ProjectionSources, report: ReportProgress): Promise<Place> {
  await dropLeftovers(db);
  await db.transaction().execute(async (trx) => {
    await sql.raw(`create schema ${SHADOW_SCHEMA}`).execute(trx);
    await useShadow(trx);
    await sql.raw(READ_MODEL_DDL).execute(trx);
  });

  let place = START;
  let analysedAt = BATCH_SIZE / 4;
  for (;;) {
    const { position: head } = await selectCheckpoint(db).executeTakeFirstOrThrow();
    if (head - place.position < NEAR_HEAD) return place;
    place = await db.transaction().execute((trx) => replayBatch(trx, sources, place, head));
    report(place.position, head);
    if (place.position < 4 * analysedAt) continue;
    await analyse(db);
    analysedAt = place.position;
  }
}

/** One user of the shadow at a time, on one connection, whose end also ends the lock. Leaves no shadow behind. */
export function withShadow<T>(pool: Db, work: (db: Db) => Promise<T>): Promise<T> {
  return pool.connection().execute(async (db) => {
    await sql`select pg_advisory_lock(1, 3)`.execute(db);
    try {
      return await work(db);
    } finally {
      await dropLeftovers(db).finally(() => sql`select pg_advisory_unlock(1, 3)`.execute(db));
    }
  });
}

/** A process that was killed leaves its shadow behind, with personal data in it that no erasure would reach. */
export async function dropAbandonedShadow(db: Db): Promise<void> {
  const { rows } = await sql`select from pg_namespace where nspname in (${SHADOW_SCHEMA}, ${RETIRED_SCHEMA})`.execute(
    db,
  );
  if (rows.length === 0) return;
  await db.transaction().execute(async (trx) => {
    const lock = await sql<{ taken: boolean }>`select pg_try_advisory_xact_lock(1, 3) as taken`.execute(trx);
    if (lock.rows[0]?.taken) await dropLeftovers(trx);
  });
}
