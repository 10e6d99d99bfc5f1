import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { useEmbeddedPostgres } from '../../src/runtime/embedded/embedded-postgres.js';
import { hasRedis, startRedis } from './redis.js';

/** No test cuts the power, and making a database is mostly waiting for the disk. */
async function stopFlushing(connectionString) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  await client.query('alter system set fsync = off');
  await client.query('alter system set full_page_writes = off');
  await client.query('select pg_reload_conf()');
  await client.end();
}

/** One real Postgres for the run, and one Redis if it asks for it. Each test file makes its own databases. */
export default async function setup(project) {
  const { TEST_QUEUES, TEST_DATABASE_URL } = process.env;
  if (!hasRedis()) {
    if (TEST_QUEUES === 'redis') throw new Error('TEST_QUEUES=redis needs redis-server on PATH.');
    console.warn('redis-server is not on PATH: the tests that need it are skipped.');
  }
  const scratch = await mkdtemp(join(tmpdir(), 'retrace-test-'));
  const postgres = TEST_DATABASE_URL ? null : await useEmbeddedPostgres(scratch, console.error);
  if (postgres) await stopFlushing(postgres.url);
  const redis = TEST_QUEUES === 'redis' ? await startRedis() : null;
  project.provide('postgresUrl', TEST_DATABASE_URL || postgres.url);
  project.provide('redisUrl', redis?.url);
  project.provide('scratch', scratch);
  return async () => {
    await redis?.stop();
    await postgres?.release();
    await rm(scratch, { recursive: true, force: true });
  };
}
