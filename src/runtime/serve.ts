import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { systemContext } from '../commands/context.js';
import { ensureFirstAdmin } from '../commands/identity/first-admin.js';
import { OperatorError } from '../errors/operator-error.js';
import { createApp } from '../http/app.js';
import { mountPages } from '../pages/mount.js';
import { startWorkers } from '../workers/start-workers.js';
import type { Runtime } from './open-runtime.js';

const DRAIN_TIMEOUT_MS = 25_000;

async function listen({ services, cleanup }: Runtime): Promise<void> {
  const { HOST, PORT } = services.settings;
  const app = createApp(services);
  mountPages(app, services);
  const server = createServer(getRequestListener(app.fetch));
  await once(server.listen(PORT, HOST), 'listening').catch((error) => {
    const setting = error.code === 'EADDRINUSE' || error.code === 'EACCES' ? 'PORT' : 'HOST';
    throw new OperatorError(`${setting}: cannot listen on ${HOST}:${PORT} (${error.code}).`);
  });

  cleanup.add(async () => {
    const closeIdle = setInterval(() => server.closeIdleConnections(), 20);
    const giveUp = setTimeout(() => server.closeAllConnections(), DRAIN_TIMEOUT_MS);
    await new Promise((resolve) => server.close(resolve));
    clearInterval(closeIdle);
    clearTimeout(giveUp);
  });
}

export async function work(runtime: Runtime): Promise<void> {
  runtime.cleanup.add(await startWorkers(runtime.services, runtime.openQueue));
}

export interface ServeOptions {
  workers: boolean;
  demo?: boolean;
  print(line: string): void;
}

export async function serve(runtime: Runtime, { workers, demo, print }: ServeOptions): Promise<void> {
  const { PUBLIC_URL, ADMIN_EMAIL } = runtime.services.settings;
  // Said at once, since a later failure must not lose the only copy.
  const admin = await ensureFirstAdmin(systemContext(runtime.services));
  if (admin) print(`The first super admin is ${ADMIN_EMAIL}`);
  if (admin?.generatedPassword) print(`Password (shown only this once): ${admin.generatedPassword}`);

  // Before the workers start, so that links which the demo has used are not mailed.
  const demoReport = demo && (await (await import('../demo/demo.js')).fillDemo(runtime.services));

  if (workers) await work(runtime);
  await listen(runtime);
  const password = admin?.generatedPassword ?? 'YOUR_PASSWORD';
  print(`
Retrace is running at ${PUBLIC_URL}
  Console        ${PUBLIC_URL}/login
  API reference  ${PUBLIC_URL}/docs
  Sign in        curl ${PUBLIC_URL}/api/v1/auth/token -d username=${ADMIN_EMAIL} -d password=${password}
`);
  if (demoReport) print(demoReport);
}
