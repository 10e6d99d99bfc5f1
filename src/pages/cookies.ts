import type { Context as HonoContext } from 'hono';
import { generateCookie, getCookie } from 'hono/cookie';
import type { Context } from '../commands/context.js';

/** Browsers keep no cookie for longer, and Hono refuses to ask them to. */
const MAX_SECONDS = 400 * 24 * 3600;

export interface Cookie {
  read(): string | undefined;
  /** Without `seconds`, it lasts until the browser closes. */
  write(value: string, seconds?: number): void;
  clear(): void;
}

/** HttpOnly, SameSite=Lax, for this host alone, and Secure in production. */
export function cookie({ ctx, http }: { ctx: Context; http: HonoContext }, name: string, path: string): Cookie {
  const secure = ctx.settings.ENVIRONMENT === 'production';
  // A sibling subdomain cannot plant a cookie with this prefix, which browsers allow only at the root.
  const fullName = secure && path === '/' ? `__Host-${name}` : name;
  function write(value: string, seconds?: number): void {
    const maxAge = seconds && Math.min(seconds, MAX_SECONDS);
    const line = generateCookie(fullName, value, { path, secure, maxAge, httpOnly: true, sameSite: 'Lax' });
    // Not through Hono, which would lose it when a page answers with a `Response` of its own.
    http.env.outgoing.appendHeader('Set-Cookie', line);
  }
  return { read: () => getCookie(http, fullName), write, clear: () => write('', 0) };
}
