import { sql } from 'kysely';
import { v7 as uuid } from 'uuid';
import { selectCheckpoint } from '../projections/projector.js';
import type { Db } from '../projections/tables.js';
import type { Handler } from './handler.js';
import type { JobQueue } from './queues.js';

const POSITIONS_AT_ONCE = 5000;
const ROWS_AT_ONCE = 1000;
/** How long a queued delivery may go unclaimed before it is queued again, in case the queue has lost it. */
const REQUEUE_AFTER = sql`interval '5 seconds'`;

/**
 * Records a delivery for each new event, handler and target, together with the dispatcher's checkpoint. Answers
 * whether more events are waiting. A rebuild leaves that checkpoint alone, and so sends nothing.
 */
export async function recordDeliveries(db: Db, handlers: Handler[]): Promise<boolean> {
  const { position: head } = await selectCheckpoint(db).executeTakeFirstOrThrow();
  return db.transaction().execute(async (trx) => {
    const own = trx.selectFrom('checkpoints').select('position').where('name', '=', 'dispatcher');
    const checkpoint = await own.where('position', '<', head).forUpdate().skipLocked().executeTakeFirst();
    if (!checkpoint) return false;

    const upTo = Math.min(head, checkpoint.position + POSITIONS_AT_ONCE);
    const entries = await trx
      .selectFrom('journal')
      .selectAll()
      .where('position', '>', checkpoint.position)
      .where('position', '<=', upTo)
      .where(
        'type',
        'in',
        handlers.flatMap((handler) => handler.on),
      )
      .orderBy('position')
      .execute();

    for (const entry of entries) {
      for (const handler of handlers.filter(({ on }) => on.includes(entry.type))) {
        const targets = (await handler.targets?.(trx, entry)) ?? [entry.entity_id];
        if (targets.length === 0) continue;
        await sql`
          insert into deliveries (id, target, position, event_id, handler)
          select *, ${entry.position}, ${entry.event_id}, ${handler.name}
          from unnest(${targets.map(() => uuid())}::uuid[], ${targets}::text[])
          on conflict do nothing`.execute(trx);
      }
    }
    await trx.updateTable('checkpoints').set({ position: upTo }).where('name', '=', 'dispatcher').execute();
    return upTo < head;
  });
}

/** Hands the oldest due deliveries to their queue. Postgres remembers them, so the queue may forget. */
export async function queueDueDeliveries(db: Db, handlerNames: string[], queue: JobQueue): Promise<void> {
  const oldestDue = db
    .selectFrom('deliveries')
    .select('id')
    .where('handler', 'in', handlerNames)
    .where('status', '=', 'pending')
    .where('due_at', '<=', sql<string>`now()`)
    .orderBy('due_at')
    .limit(ROWS_AT_ONCE)
    .forUpdate()
    .skipLocked();
  const due = await db
    .updateTable('deliveries')
    .set({ queued_at: sql`now()` })
    .where('id', 'in', oldestDue)
    .where(sql<boolean>`(queued_at is null or queued_at < now() - ${REQUEUE_AFTER})`)
    .returning(['id', 'event_id', 'handler', 'target', 'retry'])
    .execute();
  if (due.length === 0) return;
  await queue.add(
    due.map(({ id, event_id, handler, target, retry }) => ({
      id: [event_id, handler, target, retry].join('.'),
      data: { delivery_id: id, retry },
    })),
  );
}
