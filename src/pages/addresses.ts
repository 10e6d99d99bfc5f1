import type { Context as HonoContext } from 'hono';

const NOWHERE = 'http://local.invalid';
const MAX_RETURN_LENGTH = 2048;

export type Parameters = Record<string, string | number | boolean | null | undefined>;

/** `address` with these query parameters set. Null, undefined, false and blank remove one. */
export function withQuery(address: string, changes: Parameters): string {
  const url = new URL(address, NOWHERE);
  for (const [name, value] of Object.entries(changes)) {
    if (value || value === 0) url.searchParams.set(name, String(value));
    else url.searchParams.delete(name);
  }
  return url.pathname + url.search;
}

/** `wanted` as a browser would read it, if that is a path on this host below `under`. */
export function localPath(wanted: string | undefined, under = '/'): string | undefined {
  if (!wanted?.startsWith('/') || wanted.length > MAX_RETURN_LENGTH || !URL.canParse(wanted, NOWHERE)) return undefined;
  const { origin, pathname, search } = new URL(wanted, NOWHERE);
  // `/.//host` is local, but its normal form is not.
  if (origin !== NOWHERE || pathname.startsWith('//')) return undefined;
  return `${pathname}/`.startsWith(under.replace(/\/?$/, '/')) ? pathname + search : undefined;
}

/** The path and query that were asked for. */
export function addressOf(http: HonoContext): string {
  const { pathname, search } = new URL(http.req.url);
  return pathname + search;
}

/** Where to come back to after signing in. A post cannot be repeated by a redirect. */
export const returnAddress = (http: HonoContext): string | undefined =>
  http.req.method === 'POST' ? undefined : addressOf(http);
