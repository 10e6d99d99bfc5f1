import { Redis } from 'ioredis';
import { createWatchdog, type OnHealthChange } from '../concurrency/watchdog.js';
import type { RedisAccess } from '../workers/queues.js';

/** `socketTimeout` replaces a connection that has gone dead, and is well above the 5 seconds for which a worker blocks. */
const RECONNECTING = { retryStrategy: () => 500, connectTimeout: 3000, socketTimeout: 15_000, disconnectTimeout: 100 };

export function linkToRedis(url: string, onChange: OnHealthChange): RedisAccess & { close(): void } {
  const client = new Redis(url, { ...RECONNECTING, enableOfflineQueue: false, maxRetriesPerRequest: 0 });
  let refusal: Error | undefined;
  const firstAttempt = new Promise<unknown>((resolve) =>
    client.once('ready', () => resolve(null)).once('close', resolve),
  );
  client.on('error', (error) => {
    refusal = error;
  });
  client.on('ready', () => {
    refusal = undefined;
  });

  const dependency = createWatchdog({
    name: 'redis',
    async probe() {
      await firstAttempt;
      if (refusal) throw refusal;
      await client.ping();
    },
    sever: () => client.stream?.destroy(),
    onChange,
  });

  return {
    client,
    patientOptions: { ...RECONNECTING, url, maxRetriesPerRequest: null },
    dependency,
    close() {
      dependency.stop();
      client.disconnect();
    },
  };
}
