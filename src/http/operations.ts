import { timingSafeEqual } from 'node:crypto';
import { Hono } from 'hono';
import { Gauge, type Registry } from 'prom-client';
import type { Services } from '../commands/context.js';
import { within } from '../concurrency/deadline.js';
import type { Dependency } from '../concurrency/watchdog.js';
import { invalidToken } from '../credentials/access-tokens.js';
import { sha256 } from '../credentials/master-key.js';
import { ApiError, unavailable } from '../errors/api-error.js';
import { type AppEnv, bearerToken } from './request-context.js';

const READY_TIMEOUT_MS = 3000;

const sameSecret = (a: string, b: string): boolean => timingSafeEqual(Buffer.from(sha256(a)), Buffer.from(sha256(b)));

/** Names what is down, but not why: the reason may hold an internal address, and this route is open to all. */
async function checkDependencies(dependencies: Dependency[]): Promise<void> {
  const faults = await Promise.all(dependencies.map((dependency) => dependency.fault()));
  const down = dependencies.filter((_, index) => faults[index]).map((dependency) => dependency.name);
  if (down.length > 0) throw new ApiError(503, 'SERVICE_UNAVAILABLE', `Unavailable: ${down.join(', ')}.`, { down });
}

/** Health and metrics. */
export function operations(
  { settings, projector, dependencies, shutdown }: Services,
  registry: Registry,
): Hono<AppEnv> {
  const position = new Gauge({
    name: 'retrace_projected_position',
    help: 'The last position projected',
    registers: [registry],
  });
  projector.onProgress((reached) => position.set(reached));

  return new Hono<AppEnv>()
    .get('/health/live', (http) => http.json({ status: 'live' }))
    .get('/health/ready', async (http) => {
      if (shutdown.aborted) throw unavailable('The server is shutting down.');
      await checkDependencies(dependencies);
      const behind = (): Error => unavailable('The read models are behind the log.');
      return http.json({
        status: 'ready',
        position: await within(Date.now() + READY_TIMEOUT_MS, projector.catchUp(), behind),
      });
    })
    .get('/metrics', async (http) => {
      const wanted = settings.METRICS_TOKEN;
      const allowed = wanted ? sameSecret(wanted, bearerToken(http) ?? '') : settings.ENVIRONMENT !== 'production';
      if (!allowed) throw invalidToken();
      return http.body(await registry.metrics(), 200, { 'Content-Type': registry.contentType });
    });
}
