import { readSettings } from '../settings/settings.js';
import { openRuntime, type Runtime, type RuntimeOptions } from './open-runtime.js';

/** Runs one command of the binary against the installation, and closes it whatever happens. */
export async function withRuntime(work: (runtime: Runtime) => Promise<void>, options?: RuntimeOptions): Promise<void> {
  const runtime = await openRuntime(readSettings(process.env), options);
  try {
    await work(runtime);
  } finally {
    await runtime.close();
  }
}

/** For commands that run until SIGTERM or Ctrl-C. A signal that comes during start-up is honoured after it. */
export function untilStopped(start: (runtime: Runtime) => Promise<void>): Promise<void> {
  const stopped = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  return withRuntime(async (runtime) => {
    await start(runtime);
    await stopped;
  }).finally(() => {
    // Everything is closed, but a client that lost its server may still hold a timer.
    setTimeout(() => process.exit(), 100).unref();
  });
}
