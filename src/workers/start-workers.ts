import type { Services } from '../commands/context.js';
import { repeat } from '../concurrency/repeat.js';
import { createMailer } from '../mail/mailer.js';
import { deliver } from './deliver.js';
import { queueDueDeliveries, recordDeliveries } from './dispatcher.js';
import type { Handler } from './handler.js';
import { handlers } from './handlers.js';
import type { JobQueue, OpenQueue } from './queues.js';

const CONCURRENCY: Record<Handler['queue'], number> = { mail: 4, campaigns: 4, imports: 2, webhooks: 8 };
const DISPATCH_PAUSE_MS = 200;

/** Runs the dispatcher and a worker for each queue. The result stops them, once running jobs have ended. */
export async function startWorkers(services: Services, openQueue: OpenQueue): Promise<() => Promise<void>> {
  const { db, logger } = services;
  const sendMail = createMailer(services.settings);
  const onError = (err: unknown): void => logger.warn({ err }, 'jobs are held up');

  const queues: { queue: JobQueue; handlerNames: string[] }[] = [];
  for (const name of new Set(handlers.map((handler) => handler.queue))) {
    const queue = await openQueue({
      name,
      concurrency: CONCURRENCY[name],
      onError,
      process: (job) => deliver(services, handlers, sendMail, job),
    });
    queues.push({
      queue,
      handlerNames: handlers.filter((handler) => handler.queue === name).map((handler) => handler.name),
    });
  }

  async function dispatch(): Promise<void> {
    if (await recordDeliveries(db, handlers)) dispatcher.wake();
    for (const { queue, handlerNames } of queues) await queueDueDeliveries(db, handlerNames, queue);
  }
  const dispatcher = repeat(DISPATCH_PAUSE_MS, dispatch, onError);

  return async () => {
    await dispatcher.stop();
    await Promise.all(queues.map(({ queue }) => queue.close()));
  };
}
