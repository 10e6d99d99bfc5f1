import { sql } from 'kysely';
import { OperatorError } from '../errors/operator-error.js';
import { type ChainLink, extendChain, GENESIS_HASH } from '../log/chain.js';
import { READ_SCHEMA } from '../postgres/connection.js';
import { LAYOUT, READ_MODEL_DDL } from './layout.js';
import { project } from './project.js';
import { lockCheckpoint, openAfter, type ProjectionSources, selectCheckpoint } from './projector.js';
import type { Checkpoint, Db } from './tables.js';

const NEXT_SCHEMA = `${READ_SCHEMA}_next`;
const BATCH_SIZE = 2000;

type Progress = Pick<Checkpoint, 'position' | 'cursor' | 'hash'>;

const useNextSchema = (trx: Db): Promise<unknown> =>
  sql.raw(`set local search_path = ${NEXT_SCHEMA}, public`).execute(trx);

function diverged(position: number): OperatorError {
  return new OperatorError(`The log no longer matches the chain at position ${position}.`);
}

async function checkAgainstChain(db: Db, after: number, links: ChainLink[]): Promise<void> {
  const recorded = await db
    .selectFrom('chain')
    .select('hash')
    .where('position', '>', after)
    .orderBy('position')
    .limit(links.length)
    .execute();
  const changed = links.find((link, index) => link.hash !== recorded[index]?.hash);
  if (changed) throw diverged(changed.position);
}

/** Replays the next batch, going no further than `head`: only the live projector extends the chain. */
async function replayBatch(
  trx: Db,
  { log, keyring }: ProjectionSources,
  from: Progress,
  head: number,
): Promise<Progress> {
  const { events, cursor, more } = await log.readAll(from.cursor, Math.min(BATCH_SIZE, head - from.position));
  if (events.length === 0 && !more) throw diverged(from.position + 1);
  const links = extendChain(from, events);
  await checkAgainstChain(trx, from.position, links);
  await useNextSchema(trx);
  await project(trx, await openAfter(keyring, from.position, events), []);
  const { position, hash } = links.at(-1) ?? from;
  return { position, hash, cursor };
}

async function buildAndSwap(db: Db, sources: ProjectionSources, report: RebuildProgress): Promise<number> {
  await db.transaction().execute(async (trx) => {
    await sql.raw(`drop schema if exists ${NEXT_SCHEMA} cascade; create schema ${NEXT_SCHEMA}`).execute(trx);
    await useNextSchema(trx);
    await sql.raw(READ_MODEL_DDL).execute(trx);
  });

  let progress: Progress = { position: 0, cursor: null, hash: GENESIS_HASH };
  for (;;) {
    const { position: head } = await selectCheckpoint(db).executeTakeFirstOrThrow();
    if (head - progress.position < BATCH_SIZE) break;
    progress = await db.transaction().execute((trx) => replayBatch(trx, sources, progress, head));
    report(progress.position, head);
  }

  // The last stretch and the swap hold the live checkpoint, so writes wait a moment and none is missed.
  await db.transaction().execute(async (trx) => {
    const { position: head } = await lockCheckpoint(trx);
    while (progress.position < head) progress = await replayBatch(trx, sources, progress, head);
    await sql
      .raw(`create schema if not exists ${READ_SCHEMA}; drop schema if exists ${READ_SCHEMA}_old cascade;
        alter schema ${READ_SCHEMA} rename to ${READ_SCHEMA}_old; alter schema ${NEXT_SCHEMA} rename to ${READ_SCHEMA}`)
      .execute(trx);
    await trx
      .updateTable('checkpoints')
      .set({ ...progress, layout: LAYOUT })
      .where('name', '=', 'read_models')
      .execute();
  });
  await sql.raw(`drop schema ${READ_SCHEMA}_old cascade`).execute(db);
  return progress.position;
}

/** One rebuild at a time, on one connection, whose end also ends the lock. */
function alone<T>(pool: Db, work: (db: Db) => Promise<T>): Promise<T> {
  return pool.connection().execute(async (db) => {
    await sql`select pg_advisory_lock(1, 3)`.execute(db);
    try {
      return await work(db);
    } finally {
      await sql`select pg_advisory_unlock(1, 3)`.execute(db);
    }
  });
}

export type RebuildProgress = (position: number, head: number) => void;

/** Builds fresh read models beside the live ones, then swaps them in. Answers the position reached. */
export function rebuild(sources: ProjectionSources, report: RebuildProgress = () => {}): Promise<number> {
  return alone(sources.db, (db) => buildAndSwap(db, sources, report));
}

async function isCurrent(db: Db): Promise<boolean> {
  const checkpoint = await selectCheckpoint(db)
    .select(sql<boolean>`to_regnamespace(${READ_SCHEMA}) is not null`.as('exists'))
    .executeTakeFirstOrThrow();
  return checkpoint.exists && checkpoint.layout === LAYOUT;
}

/** Rebuilds if the read models are missing or were laid out by another release. */
export async function ensureReadModels(sources: ProjectionSources, report: RebuildProgress): Promise<void> {
  if (await isCurrent(sources.db)) return;
  await alone(sources.db, async (db) => (await isCurrent(db)) || buildAndSwap(db, sources, report));
}
