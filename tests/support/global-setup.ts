import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { useEmbeddedPostgres } from '../../src/runtime/embedded/embedded-postgres.js';

/** One real Postgres for the run. Each test file makes its own databases in it. */
export default async function setup(project) {
  const scratch = await mkdtemp(join(tmpdir(), 'retrace-test-'));
  const postgres = await useEmbeddedPostgres(scratch, console.error);
  project.provide('postgresUrl', postgres.url);
  project.provide('scratch', scratch);
  return async () => {
    await postgres.release();
    await rm(scratch, { recursive: true, force: true });
  };
}
