import { type RawBuilder, sql } from 'kysely';
import { specOf, touchedBy } from '../../events/catalog.js';
import type { Entity, Row } from '../../events/entity.js';
import type { PositionedEvent } from '../../events/event.js';
import { type Deletion, fold, mark, scrub } from '../../events/fold.js';
import type { ReadContext } from '../context.js';
import { readEvents } from './journal.js';

const PAGE_SIZE = 500;

export interface Step<State> {
  event: PositionedEvent;
  before: Row<State> | null;
  after: Row<State> | null;
}

/** The positions of an entity's own events, of those that touched it, and of the cascades that reached it. */
export async function positionsOf({ db }: ReadContext, id: string, upTo: number): Promise<number[]> {
  const from = (table: string): RawBuilder<unknown> =>
    sql`select position from ${sql.table(table)} where entity_id = ${id} and position <= ${upTo}`;
  const { rows } = await sql<{ position: number }>`
    ${from('journal')} union ${from('touches')} union ${from('marks')} order by position`.execute(db);
  return rows.map((row) => row.position);
}

/** For each position at which a cascade reached the entity: the deletion that it entered, or null if it came back. */
async function marksOf({ db }: ReadContext, id: string): Promise<Map<number, Deletion | null>> {
  const rows = await db
    .selectFrom('marks')
    .innerJoin('deletions', 'deletions.id', 'marks.deletion_id')
    .select(['marks.position', 'marks.restored', 'deletions.id', 'deletions.created_at', 'deletions.created_by'])
    .where('marks.entity_id', '=', id)
    .execute();
  return new Map(rows.map(({ position, restored, ...deletion }) => [position, restored ? null : deletion]));
}

/** Replays an entity from the log through `positions`, which must be a prefix of `positionsOf`. */
export async function* replay<State>(
  ctx: ReadContext,
  entity: Entity<State>,
  id: string,
  positions: number[],
): AsyncGenerator<Step<State>> {
  const marks = await marksOf(ctx, id);
  let row: Row<State> | null = null;
  for (let start = 0; start < positions.length; start += PAGE_SIZE) {
    const entries = await ctx.db
      .selectFrom('journal')
      .selectAll()
      .where('position', 'in', positions.slice(start, start + PAGE_SIZE))
      .orderBy('position')
      .execute();
    for (const event of await readEvents(ctx, entries)) {
      const before: Row<State> | null = row;
      const concerned = [event.entity, ...touchedBy(event)].some((ref) => ref.id === id && ref.type === entity.type);
      if (concerned) row = fold(entity, id, row, event);
      // An erasure scrubs every row with sealed columns that it reaches.
      if (row && specOf(event.type).effect === 'erase') row = scrub(entity, row);
      const deletion = marks.get(event.position);
      if (row && deletion !== undefined) row = mark(row, deletion);
      if (before || row) yield { event, before, after: row };
    }
  }
}

/** The entity's whole row as it stood at `position`, or null if it did not exist then. */
export async function rowAt<State>(
  ctx: ReadContext,
  entity: Entity<State>,
  id: string,
  position: number,
): Promise<Row<State> | null> {
  let row: Row<State> | null = null;
  for await (const step of replay(ctx, entity, id, await positionsOf(ctx, id, position))) row = step.after;
  return row;
}
