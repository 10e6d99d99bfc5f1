import { isDeepStrictEqual } from 'node:util';
import { sql } from 'kysely';
import { z } from 'zod';
import { notFound } from '../../errors/api-error.js';
import { entities } from '../../events/catalog.js';
import { type Entity, fieldOf } from '../../events/entity.js';
import * as input from '../../text/inputs.js';
import type { ReadContext } from '../context.js';
import { compares, conditionsFor, filterParameters } from '../filters.js';
import { type Page, type Paging, pagingParameters, toPage } from '../list.js';
import { auditEvent, describeEvent } from './describe.js';
import { headPosition, positionAt } from './journal.js';
import { maySee, type Reader, visibleInHistory, WHOLE_LOG } from './reader.js';
import { positionsOf, replay, rowAt, type Step } from './replay.js';

export const historyEntry = auditEvent
  .extend({ changes: z.record(z.string(), z.object({ from: z.unknown(), to: z.unknown() })) })
  .meta({ id: 'HistoryEntry' });

export type HistoryEntry = z.infer<typeof historyEntry>;

const filters = {
  created_after: compares('recorded_at', '>', input.time),
  created_before: compares('recorded_at', '<', input.time),
};

/** The parameters of every list. An entry was created when its event was recorded, and the log's order is that order. */
export const historyQuery = z.strictObject({
  ...filterParameters(filters),
  ...pagingParameters,
  sort_by: z.enum(['created_at', 'recorded_at', 'position']).optional(),
});

type HistoryQuery = Paging & { created_after?: string; created_before?: string };

/** The entry itself says these. */
const IMPLIED = new Set(['id', 'version', 'created_at', 'created_by', 'updated_at', 'updated_by']);

function changesIn(entity: Entity, { before, after }: Step<object>): HistoryEntry['changes'] {
  const changes: HistoryEntry['changes'] = {};
  for (const field of Object.keys(entity.view.shape)) {
    const from = before && fieldOf(before, field);
    const to = after && fieldOf(after, field);
    if (!IMPLIED.has(field) && !isDeepStrictEqual(from, to)) changes[field] = { from, to };
  }
  return changes;
}

export function entityNamed(type: string): Entity {
  const entity = entities.find((candidate) => candidate.type === type);
  if (!entity) throw notFound('entity_type');
  return entity;
}

async function matchingAmong(
  { db }: ReadContext,
  reader: Reader,
  query: HistoryQuery,
  positions: number[],
): Promise<number[]> {
  const conditions = conditionsFor(filters, { ...query });
  if (reader.sees === 'everything' && conditions.length === 0) return positions;
  const rows = await db
    .selectFrom('journal')
    .select('position')
    .where(sql<boolean>`position = any(${positions})`)
    .where((eb) => eb.and([visibleInHistory(reader), ...conditions]))
    .orderBy('position')
    .execute();
  return rows.map((row) => row.position);
}

/** Events that the reader may not see are left out, of the total too. */
export async function entityHistory(
  ctx: ReadContext,
  entity: Entity,
  id: string,
  query: HistoryQuery,
  reader: Reader = WHOLE_LOG,
): Promise<Page<HistoryEntry>> {
  const positions = await positionsOf(ctx, id, await headPosition(ctx));
  const first = await rowAt(ctx, entity, id, positions[0] ?? 0);
  if (!first || !(await maySee(ctx, reader, entity, first))) throw notFound(entity.type);

  const visible = await matchingAmong(ctx, reader, query, positions);
  const ordered = query.sort_order === 'asc' ? visible : visible.toReversed();
  const wanted = new Set(ordered.slice(query.offset, query.offset + query.limit));
  const last = Math.max(0, ...wanted);
  const needed = positions.filter((position) => position <= last);

  const steps: Step<object>[] = [];
  for await (const step of replay(ctx, entity, id, needed)) if (wanted.has(step.event.position)) steps.push(step);
  if (query.sort_order === 'desc') steps.reverse();
  const items = steps.map(async (step) => ({
    ...(await describeEvent(ctx, step.event)),
    changes: changesIn(entity, step),
  }));
  return toPage(await Promise.all(items), visible.length, query);
}

export async function pastState(
  ctx: ReadContext,
  entity: Entity,
  id: string,
  at: number | string | undefined,
  reader: Reader = WHOLE_LOG,
): Promise<Record<string, unknown>> {
  const row = await rowAt(ctx, entity, id, await positionAt(ctx, at));
  if (!row || !(await maySee(ctx, reader, entity, row))) throw notFound(entity.type);
  return entity.view.parse(row);
}
