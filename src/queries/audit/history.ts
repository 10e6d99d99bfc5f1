import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { notFound } from '../../errors/api-error.js';
import { type Entity, fieldOf } from '../../events/entity.js';
import type { ReadContext } from '../context.js';
import { type Page, type Paging, toPage } from '../list.js';
import { auditEvent, describeEvent } from './describe.js';
import { headPosition, positionAt } from './journal.js';
import { positionsOf, replay, rowAt, type Step } from './replay.js';

export const historyEntry = auditEvent
  .extend({ changes: z.record(z.string(), z.object({ from: z.unknown(), to: z.unknown() })) })
  .meta({ id: 'HistoryEntry' });

export type HistoryEntry = z.infer<typeof historyEntry>;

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

export async function entityHistory(
  ctx: ReadContext,
  entity: Entity,
  id: string,
  paging: Paging,
): Promise<Page<HistoryEntry>> {
  const positions = await positionsOf(ctx, id, await headPosition(ctx));
  const ordered = paging.sort_order === 'asc' ? positions : positions.toReversed();
  const wanted = new Set(ordered.slice(paging.offset, paging.offset + paging.limit));
  const last = Math.max(positions[0] ?? 0, ...wanted);

  let existed = false;
  const steps: Step<object>[] = [];
  for await (const step of replay(
    ctx,
    entity,
    id,
    positions.filter((position) => position <= last),
  )) {
    existed = true;
    if (wanted.has(step.event.position)) steps.push(step);
  }
  if (!existed) throw notFound(entity.type);

  if (paging.sort_order === 'desc') steps.reverse();
  const items = steps.map(async (step) => ({
    ...(await describeEvent(ctx, step.event)),
    changes: changesIn(entity, step),
  }));
  return toPage(await Promise.all(items), positions.length, paging);
}

export async function pastState(
  ctx: ReadContext,
  entity: Entity,
  id: string,
  at: number | string | undefined,
): Promise<Record<string, unknown>> {
  const row = await rowAt(ctx, entity, id, await positionAt(ctx, at));
  if (!row) throw notFound(entity.type);
  return entity.view.parse(row);
}
