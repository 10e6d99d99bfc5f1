import type pg from 'pg';
import { type RateLimiterAbstract, RateLimiterPostgres } from 'rate-limiter-flexible';
import { unavailable } from '../errors/api-error.js';
import { sha256 } from './master-key.js';

export interface Limit {
  name: string;
  attempts: number;
  windowSeconds: number;
}

/** Attempts counted across all processes. Keys are stored hashed, since they are addresses and sign-in names. */
export interface Counters {
  /** Counts one attempt, and answers how many the window now holds and when it ends. */
  count(limit: Limit, key: string): Promise<{ attempts: number; waitMs: number }>;
  clear(limit: Limit, key: string): Promise<void>;
}

function countersOn(limiter: RateLimiterAbstract): Counters {
  const stored = (limit: Limit, key: string): string => `${limit.name}:${sha256(key)}`;
  const fail = (error: unknown): never => {
    throw unavailable('Attempts cannot be counted at the moment.', error);
  };
  return {
    async count(limit, key) {
      const result = await limiter.penalty(stored(limit, key), 1, { customDuration: limit.windowSeconds }).catch(fail);
      return { attempts: result.consumedPoints, waitMs: result.msBeforeNext };
    },
    async clear(limit, key) {
      await limiter.delete(stored(limit, key)).catch(fail);
    },
  };
}

export function postgresCounters(pool: pg.Pool): Counters {
  return countersOn(
    new RateLimiterPostgres({
      storeClient: pool,
      storeType: 'pool',
      schemaName: 'public',
      tableName: 'rate_counters',
      tableCreated: true,
      points: 1,
      duration: 60,
    }),
  );
}
