import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { launch, SUPERUSER } from '../../src/runtime/embedded/cluster.js';
import { generatedSecret } from '../../src/runtime/secrets.js';
import { query, scratchFolder } from '../support/database.js';
import { spawnRetrace } from '../support/process.js';
import { startRedis } from '../support/redis.js';

// Each function here answers `{kind, start, kill}` for one process, which only ever signals the child that it started.

const MAX_LAUNCHES = 100;

/** Below the range that the system hands out, so that nothing else is given the port while its owner is down. */
async function steadyPort() {
  const port = randomInt(20_000, 30_000);
  const probe = createServer();
  try {
    await once(probe.listen(port, '127.0.0.1'), 'listening');
  } catch {
    return steadyPort();
  }
  await once(probe.close(), 'close');
  return port;
}

const isAlive = (child) => child?.exitCode === null && child.signalCode === null;

async function end(child, signal) {
  if (!isAlive(child)) return;
  const exited = once(child, 'exit');
  child.kill(signal);
  await exited;
}

export async function postgresProcess() {
  const [folder, port] = [await scratchFolder(), await steadyPort()];
  const url = `postgres://${SUPERUSER}:${await generatedSecret(folder, 'password')}@127.0.0.1:${port}/postgres`;
  let child;
  return {
    kind: 'postgres',
    url,
    async start() {
      // A new server gives up for as long as backends of a killed one are left.
      for (let launches = 0; !(await query(url, 'select 1').catch(() => false)); await sleep(100)) {
        if (isAlive(child)) continue;
        if (++launches > MAX_LAUNCHES) throw new Error('Postgres does not start.');
        child = await launch(join(folder, 'postgres'), join(folder, 'secrets', 'password'), port);
      }
    },
    /** SIGKILL and SIGQUIT are followed by crash recovery. SIGINT is an orderly stop. */
    kill: (random?) => end(child, random?.pick(['SIGKILL', 'SIGQUIT', 'SIGINT']) ?? 'SIGQUIT'),
  };
}

/** It comes back empty. */
export async function redisProcess() {
  const port = await steadyPort();
  let redis;
  return {
    kind: 'redis',
    url: `redis://127.0.0.1:${port}`,
    async start() {
      redis = await startRedis(port);
    },
    kill: async () => redis?.stop(),
  };
}

export async function smtpProcess() {
  const port = await steadyPort();
  const mails = [];
  let child;
  return {
    kind: 'smtp',
    url: `smtp://127.0.0.1:${port}`,
    mails,
    async start() {
      child = spawn(process.execPath, [fileURLToPath(new URL('smtp-server.js', import.meta.url)), String(port)]);
      createInterface(child.stdout).on('line', (line) => mails.push(JSON.parse(line)));
      await once(child.stderr, 'data');
    },
    kill: () => end(child, 'SIGKILL'),
  };
}

/** `serve` or `worker`. If it ends without having been killed, its last words are added to `crashes`. */
export async function retraceProcess(args, env, crashes) {
  const PORT = String(await steadyPort());
  let node;
  return {
    kind: args[0],
    origin: `http://127.0.0.1:${PORT}`,
    async start() {
      node = spawnRetrace(args, { ...env, PORT });
      const { child, ended, running } = node;
      ended.then(({ stderr }) => child.killed || crashes.push(stderr.slice(-2000)));
      await running();
    },
    kill: async () => node?.stop('SIGKILL'),
  };
}
