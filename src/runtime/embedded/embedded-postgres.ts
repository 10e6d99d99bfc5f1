import type { ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { OperatorError } from '../../errors/operator-error.js';
import { generatedSecret } from '../secrets.js';
import { freePort, launch, readPostmaster, SUPERUSER } from './cluster.js';

export interface EmbeddedPostgres {
  url: string;
  /** Stops the server, unless another process is still using it. */
  release(): Promise<void>;
}

const START_TIMEOUT_MS = 120_000;
const MAX_LAUNCHES = 20;
const STARTING_UP = '57P03';

/** Every process that uses the server shares this lock, so the last to leave is the one that can take it alone. */
const USERS_LOCK = '1, 4';

async function joinServer(url: string, onLost: () => void): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 3000 });
  client.on('error', () => {});
  try {
    await client.connect();
    await client.query(`select pg_advisory_lock_shared(${USERS_LOCK})`);
    return client.once('end', onLost);
  } catch (error) {
    await client.end();
    throw error;
  }
}

/**
 * Joins the server in `DATA_DIR` if one is running, be it another command's or one that outlived a `kill -9`, and
 * otherwise starts it. If it dies, it is started again on the same port.
 */
export async function useEmbeddedPostgres(
  dataDir: string,
  onError: (error: unknown) => void,
): Promise<EmbeddedPostgres> {
  const home = join(dataDir, 'postgres');
  const password = await generatedSecret(dataDir, 'postgres-password');
  const urlOf = (port: number): string => `postgres://${SUPERUSER}:${password}@127.0.0.1:${port}/postgres`;
  let released = false;

  async function attach(fixedPort?: number): Promise<{ client: pg.Client; port: number }> {
    let child: ChildProcess | undefined;
    let launches = 0;
    for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline; await sleep(25 + launches * 25)) {
      const { port } = (await readPostmaster(home)) ?? {};
      try {
        if (port) return { client: await joinServer(urlOf(port), () => reattach(port)), port };
      } catch (error) {
        if (error instanceof pg.DatabaseError && error.code === STARTING_UP) continue;
      }
      if (child && child.exitCode === null && child.signalCode === null) continue;
      if (++launches > MAX_LAUNCHES) break;
      child = await launch(home, join(dataDir, 'secrets', 'postgres-password'), fixedPort ?? (await freePort()));
    }
    throw new OperatorError(`The embedded Postgres did not start. See ${join(home, 'postgres.log')}`);
  }

  function reattach(port: number): void {
    if (released) return;
    attached = attach(port);
    attached.catch((error) => {
      onError(error);
      setTimeout(() => reattach(port), 1000).unref();
    });
  }

  let attached = attach();
  return {
    url: urlOf((await attached).port),
    async release() {
      released = true;
      const { client } = await attached;
      // Leaving and asking are two steps, so of two processes that leave together the later finds itself alone.
      await client.query(`select pg_advisory_unlock_shared(${USERS_LOCK})`);
      const { rows } = await client.query(`select pg_try_advisory_lock(${USERS_LOCK}) as alone`);
      const server = rows[0].alone ? await readPostmaster(home) : null;
      if (server) process.kill(server.pid, 'SIGINT');
      for (const deadline = Date.now() + START_TIMEOUT_MS; server && Date.now() < deadline; await sleep(20)) {
        if ((await readPostmaster(home))?.pid !== server.pid) break;
      }
      await client.end();
    },
  };
}
