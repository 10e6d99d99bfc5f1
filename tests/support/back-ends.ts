import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';

const realEventStore = process.env.TEST_EVENTSTORE_URL;

/** Where this run keeps its logs. A test that needs the `events` table is registered only if this is 'postgres'. */
export const LOG = realEventStore ? 'eventstore' : process.env.TEST_LOG || 'postgres';
export const QUEUES = process.env.TEST_QUEUES || 'postgres';

if (!['postgres', 'eventstore'].includes(LOG)) throw new Error('TEST_LOG must be postgres or eventstore');
if (!['postgres', 'redis'].includes(QUEUES)) throw new Error('TEST_QUEUES must be postgres or redis');

/** Settings for a new, empty log of the given kind, whatever the run uses: `startServer(await newLog('eventstore'))`. */
export async function newLog(kind: 'postgres' | 'eventstore') {
  if (kind === 'postgres') return { EVENTSTORE_URL: '' };
  if (realEventStore) {
    return { EVENTSTORE_URL: realEventStore, EVENTSTORE_NAMESPACE: `test_${randomBytes(8).toString('hex')}` };
  }
  const { startEventStore } = await import('./eventstore/server.js');
  return { EVENTSTORE_URL: (await startEventStore()).url };
}

const logs = new Map();

/** The run's back ends for one database. It keeps the log that it was first given. */
export async function backEndsOf(databaseUrl, overrides) {
  if (!logs.has(databaseUrl)) {
    const { EVENTSTORE_URL, EVENTSTORE_NAMESPACE = '' } = overrides;
    logs.set(databaseUrl, EVENTSTORE_URL === undefined ? newLog(LOG) : { EVENTSTORE_URL, EVENTSTORE_NAMESPACE });
  }
  return { ...(await logs.get(databaseUrl)), ...(QUEUES === 'redis' && { REDIS_URL: inject('redisUrl') }) };
}
