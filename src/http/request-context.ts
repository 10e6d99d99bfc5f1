import type { HttpBindings } from '@hono/node-server';
import type { Context as HonoContext } from 'hono';
import proxyAddr from 'proxy-addr';
import { NIL } from 'uuid';
import type { Context, Services } from '../commands/context.js';
import { tooManyRequests } from '../errors/api-error.js';
import * as input from '../text/inputs.js';
import type { GuardRequest } from './guard.js';

export interface AppEnv {
  Bindings: HttpBindings;
  Variables: { requestId: string };
}

/** A malformed id names nothing, and so does the nil UUID: the route then gives its own 404. */
function pathParameters(http: HonoContext): Record<string, string> {
  const entries = Object.entries<string>(http.req.param()).map(([name, value]) =>
    name === 'id' || name.endsWith('_id')
      ? [name, input.id.safeParse(value).data ?? NIL]
      : [name, value.replaceAll('\0', '\uFFFD')],
  );
  return Object.fromEntries(entries);
}

/** The `+` of a time's offset is often sent unescaped, and then arrives as a space. */
const withOffsetSign = (value: string): string => value.replace(/^(\d{4}-\d\d-\d\dT[\d:.]+) (\d\d:\d\d)$/, '$1+$2');

function queryParameters(http: HonoContext): GuardRequest['query'] {
  const entries = Object.entries(http.req.queries());
  return Object.fromEntries(
    entries.map(([name, values]) => [name, values.length > 1 ? values : withOffsetSign(values[0] ?? '')]),
  );
}

export function guardRequest(services: Services, http: HonoContext<AppEnv>, token: string | undefined): GuardRequest {
  const clientAddress = proxyAddr(http.env.incoming, services.settings.TRUST_PROXY)?.slice(0, 64) ?? null;
  return {
    ctx: { actor: null, request: { id: http.get('requestId'), clientAddress }, ...services },
    token,
    host: http.req.header('host') ?? '',
    params: pathParameters(http),
    query: queryParameters(http),
  };
}

export function bearerToken(http: HonoContext): string | undefined {
  return http.req.header('authorization')?.match(/^Bearer +(\S+)$/i)?.[1];
}

export async function countAuthAttempt(ctx: Context): Promise<void> {
  const limit = { name: 'auth', attempts: ctx.settings.AUTH_RATE_LIMIT, windowSeconds: 60 };
  if (limit.attempts === 0) return;
  const { attempts, waitMs } = await ctx.counters.count(limit, ctx.request.clientAddress ?? '');
  if (attempts > limit.attempts)
    throw tooManyRequests('RATE_LIMITED', 'Too many attempts. Wait, then try again.', waitMs);
}
