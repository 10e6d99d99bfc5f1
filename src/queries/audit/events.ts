import { z } from 'zod';
import * as input from '../../text/inputs.js';
import type { ReadContext } from '../context.js';
import { anyOf, compares, conditionsFor, filterParameters, hasId } from '../filters.js';
import { pagingParameters } from '../list.js';
import { type AuditEvent, describeEvent } from './describe.js';
import { readEvents } from './journal.js';

const position = input.wholeNumber(0, Number.MAX_SAFE_INTEGER);

const filters = {
  entity_type: anyOf('entity_type', input.name),
  entity_id: hasId('entity_id'),
  actor_id: hasId('actor_id'),
  store_id: hasId('store_id'),
  assessment_id: hasId('assessment_id'),
  type: anyOf('type', input.name),
  from: compares('recorded_at', '>=', input.time),
  to: compares('recorded_at', '<=', input.time),
  after: compares('position', '>', position),
  before: compares('position', '<', position),
};

export type EventQuery = { limit: number } & Record<string, unknown>;

export const eventQuery: z.ZodType<EventQuery> = z.strictObject({
  ...filterParameters(filters),
  limit: pagingParameters.limit,
});

export interface EventPage {
  items: AuditEvent[];
  /** The `after` or `before` of the following page, or null on the last. */
  next: number | null;
}

/** Oldest first, unless only `before` is given: then newest first, paging backwards. */
export async function listEvents(ctx: ReadContext, query: EventQuery): Promise<EventPage> {
  const backwards = query.before !== undefined && query.after === undefined;
  const entries = await ctx.db
    .selectFrom('journal')
    .selectAll()
    .where((eb) => eb.and(conditionsFor(filters, query)))
    .orderBy('position', backwards ? 'desc' : 'asc')
    .limit(query.limit + 1)
    .execute();
  const events = await readEvents(ctx, entries.slice(0, query.limit));
  return {
    items: await Promise.all(events.map((event) => describeEvent(ctx, event))),
    next: entries.length > query.limit ? (events.at(-1)?.position ?? null) : null,
  };
}
