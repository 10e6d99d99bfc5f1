import { randomUUID } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';
import { routePath } from 'hono/route';
import type { Logger } from 'pino';
import { Histogram, type Registry } from 'prom-client';
import type { AppEnv } from './request-context.js';

/** Gives each request an id, a duration and a log line. The line holds no URL or address: erasure cannot reach logs. */
export function observe(logger: Logger, registry: Registry): MiddlewareHandler<AppEnv> {
  const durations = new Histogram({
    name: 'retrace_request_duration_seconds',
    help: 'How long requests take',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  });

  return async (http, next) => {
    const start = performance.now();
    const request_id = http.req.header('x-request-id')?.match(/^[\w-]{1,64}$/)?.[0] ?? randomUUID();
    http.set('requestId', request_id);
    const { outgoing } = http.env;
    outgoing.setHeader('X-Request-Id', request_id);
    outgoing.setHeader('X-Content-Type-Options', 'nosniff');
    outgoing.setHeader('Cache-Control', 'no-store');
    await next();

    const seconds = (performance.now() - start) / 1000;
    if (!outgoing.headersSent) outgoing.setHeader('X-Process-Time', seconds.toFixed(6));
    const labels = { method: http.req.method, route: routePath(http), status: http.res.status };
    durations.observe(labels, seconds);
    logger.info({ request_id, ...labels, ms: Math.round(seconds * 1000) }, 'request');
  };
}
