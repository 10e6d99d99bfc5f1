import { setTimeout as sleep } from 'node:timers/promises';
import { EventStoreDBClient, type ResolvedEvent, type StreamingRead, StreamNotFoundError } from '@eventstore/db-client';
import { within } from '../../concurrency/deadline.js';
import { ApiError, unavailable } from '../../errors/api-error.js';
import { OperatorError } from '../../errors/operator-error.js';

const READ_TIMEOUT_MS = 30_000;
/** Enough to follow a change of leader or to replace a dropped connection, and short enough for a prompt 503. */
const RETRY_PAUSES_MS = [25, 200];

/** Members that the client keeps protected. */
interface Internals {
  supports(): Promise<boolean>;
  handleError(...args: unknown[]): Promise<void>;
  getChannel(): Promise<{ close(): void }>;
}

export interface Connection {
  client: EventStoreDBClient;
  close(): void;
}

function parse(url: string): EventStoreDBClient {
  try {
    return EventStoreDBClient.connectionString(url);
  } catch {
    // The client's own message repeats the URL, password included.
    throw new OperatorError('EVENTSTORE_URL: is not a valid connection string, or names a missing certificate file.');
  }
}

export function connect(url: string): Connection {
  const client = parse(url);
  const internals = client as unknown as Internals;
  // Batch appends have no deadline and share process-wide state that can throw uncaught. Per-call credentials would
  // avoid them too, but a URL that signs in by certificate has none to pass.
  internals.supports = async () => false;
  // The client never awaits this, and it rejects when discovery fails.
  const { handleError } = internals;
  internals.handleError = (...args) => handleError(...args).catch(() => {});

  return {
    client,
    close() {
      void client.dispose();
      internals.getChannel().then(
        (channel) => channel.close(),
        () => {},
      );
    },
  };
}

/** Reads to the end. The client gives reads no deadline, and reports a missing stream as an error. */
export async function collect<Resolved extends ResolvedEvent>(read: StreamingRead<Resolved>): Promise<Resolved[]> {
  read.on('error', () => {});
  try {
    return await within(Date.now() + READ_TIMEOUT_MS, read.toArray(), () => new Error('A read timed out'));
  } catch (error) {
    read.cancel().catch(() => {});
    if (error instanceof StreamNotFoundError) return [];
    throw error;
  } finally {
    read.destroy();
  }
}

/** For calls that are safe to repeat. An `ApiError` is a verdict, and is not retried. */
export async function withRetries<T>(call: (isRetry: boolean) => Promise<T>): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await call(attempt > 0);
    } catch (error) {
      if (error instanceof ApiError) throw error;
      const pause = RETRY_PAUSES_MS[attempt];
      if (pause === undefined) throw unavailable('The event log is unavailable.', error);
      await sleep(pause);
    }
  }
}
