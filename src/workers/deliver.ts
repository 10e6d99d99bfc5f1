import { type RawBuilder, sql, type Updateable } from 'kysely';
import { type Services, systemContext } from '../commands/context.js';
import { repeat } from '../concurrency/repeat.js';
import type { SendMail } from '../mail/mailer.js';
import type { Delivery } from '../projections/tables.js';
import { readEventAt } from '../queries/audit/journal.js';
import type { Handler, Job } from './handler.js';
import type { JobData } from './queues.js';

/** A worker renews its claim while it runs. If it dies, the delivery falls due again this much later. */
const LEASE_SECONDS = 15;
/** With the backoff below, about a day. */
const MAX_ATTEMPTS = 36;

const backoffSeconds = (attempts: number): number => Math.min(2 ** (attempts - 1), 3600);
const inSeconds = (seconds: number): RawBuilder<string> => sql`now() + make_interval(secs => ${seconds})`;

/** A server's refusal often repeats the recipient, whom erasure must be able to remove from every table. */
function describeFailure(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message
    .replace(/\S+@\S+/g, '<address>')
    .replaceAll('\0', '')
    .toWellFormed()
    .slice(0, 500);
}

/** Claims a delivery, runs its handler and records the outcome. A stale or repeated job finds nothing to claim. */
export async function deliver(
  services: Services,
  handlers: Handler[],
  sendMail: SendMail,
  job: JobData,
): Promise<void> {
  const { db, logger } = services;
  const row = db.updateTable('deliveries').where('id', '=', job.delivery_id).where('status', '=', 'pending');
  const delivery = await row
    .where('retry', '=', job.retry)
    .set({ retry: job.retry + 1, attempts: sql`attempts + 1`, due_at: inSeconds(LEASE_SECONDS), queued_at: null })
    .returningAll()
    .executeTakeFirst();
  if (!delivery) return;

  const claimed = row.where('retry', '=', delivery.retry);
  const lease = repeat(
    (LEASE_SECONDS * 1000) / 3,
    async () => void (await claimed.set({ due_at: inSeconds(LEASE_SECONDS) }).execute()),
    (err) => logger.warn({ err }, 'a delivery could not renew its claim'),
  );

  let outcome: Updateable<Delivery>;
  try {
    const handler = handlers.find(({ name }) => name === delivery.handler);
    if (!handler) throw new Error(`Unknown handler ${delivery.handler}`);
    const event = await readEventAt(services, delivery.position);
    const ctx = systemContext(services, event.metadata.actor);
    const sendLetter: Job['sendLetter'] = (to, letter) => sendMail({ id: delivery.id, to, letter });
    outcome = {
      status: await handler.run({ ctx, sendLetter, deliveryId: delivery.id, event, target: delivery.target }),
      last_error: null,
    };
  } catch (error) {
    outcome = { status: delivery.attempts >= MAX_ATTEMPTS ? 'failed' : 'pending', last_error: describeFailure(error) };
    logger.warn({ delivery_id: delivery.id, handler: delivery.handler, ...outcome }, 'delivery failed');
  }
  await lease.stop();
  await claimed
    .set({ ...outcome, due_at: inSeconds(backoffSeconds(delivery.attempts)), updated_at: sql`now()` })
    .execute();
}
