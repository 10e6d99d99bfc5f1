import { sql } from 'kysely';
import { hasCode } from '../../errors/api-error.js';
import { type Entity, fieldOf, type Row } from '../../events/entity.js';
import type { DraftOf, EventSpecs } from '../../events/event.js';
import { selectRows } from '../../projections/rows.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';

/** Concurrent appends share a commit. */
const AT_ONCE = 32;

export type Tally = Record<'created' | 'updated' | 'unchanged', number>;

interface Source<State, Events extends EventSpecs, Item> {
  /** A field of the records that is a unique key of the entity. */
  key: keyof Item & keyof State & string;
  records: Item[];
  /** Nothing, if the record only speaks of an entity that exists. */
  created(record: Item): DraftOf<Events> | undefined;
  changed(current: Row<State>, record: Item): DraftOf<Events>[];
}

async function liveByKey<State>(
  { db }: Context,
  entity: Entity<State>,
  key: string,
  values: unknown[],
): Promise<Map<unknown, Row<State>>> {
  const { rows } = await sql<{ id: string }>`
    select id from ${sql.table(entity.plural)} where deletion_id is null and ${sql.ref(key)} = any(${values})`.execute(
    db,
  );
  const found = await selectRows(
    db,
    entity,
    rows.map((row) => row.id),
  );
  return new Map([...found.values()].map((row) => [fieldOf(row, key), row]));
}

/**
 * Brings entities into line with a file's records. Each record is a command of its own that appends only a difference,
 * so an import that was interrupted is finished by sending the file again.
 */
export async function synchronise<State extends object, Events extends EventSpecs, Item>(
  ctx: Context,
  entity: Entity<State, Events>,
  { key, records, created, changed }: Source<NoInfer<State>, NoInfer<Events>, Item>,
): Promise<Tally> {
  // `If-Match` speaks of one entity, and would stop an import halfway.
  ctx.request.ifMatch = undefined;

  async function settle(record: Item, current: Row<State> | undefined): Promise<keyof Tally> {
    if (current) {
      if (changed(current, record).length === 0) return 'unchanged';
      await change(ctx, entity, current.id, { decide: (fresh) => changed(fresh, record) });
      return 'updated';
    }
    const draft = created(record);
    if (!draft) return 'unchanged';
    try {
      await create(ctx, entity, { decide: () => [draft] });
      return 'created';
    } catch (error) {
      if (!hasCode(error, `${entity.type.toUpperCase()}_ALREADY_EXISTS`)) throw error;
      // Another import got there first.
      return settle(record, (await liveByKey(ctx, entity, key, [record[key]])).get(record[key]));
    }
  }

  const tally = { created: 0, updated: 0, unchanged: 0 };
  for (let from = 0; from < records.length; from += AT_ONCE) {
    const batch = records.slice(from, from + AT_ONCE);
    const existing = await liveByKey(
      ctx,
      entity,
      key,
      batch.map((record) => record[key]),
    );
    const outcomes = await Promise.all(batch.map((record) => settle(record, existing.get(record[key]))));
    for (const outcome of outcomes) tally[outcome] += 1;
  }
  return tally;
}
