import type { Context as HonoContext } from 'hono';
import { ApiError } from '../errors/api-error.js';

export type Directives = Record<string, string>;

const POLICY: Directives = {
  'default-src': "'none'",
  'style-src': "'self'",
  'script-src': "'self'",
  'connect-src': "'self'",
  'img-src': "'self' data:",
  'form-action': "'self'",
  'base-uri': "'none'",
  'frame-ancestors': "'none'",
};

export function pageHeaders(changes: Directives = {}): Record<string, string> {
  const directives = Object.entries({ ...POLICY, ...changes });
  return {
    'Content-Security-Policy': directives.map((directive) => directive.join(' ')).join('; '),
    // Keeps mailed tokens out of referrers. `no-referrer` would too, but makes the `Origin` of our own forms null.
    'Referrer-Policy': 'strict-origin',
    'Cross-Origin-Opener-Policy': 'same-origin',
  };
}

function isOwnPost({ req }: HonoContext): boolean {
  const site = req.header('sec-fetch-site');
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  const origin = req.header('origin');
  // Browsers send at least one of the two, and other clients carry nobody's cookies unasked.
  if (origin === undefined) return true;
  return URL.canParse(origin) && new URL(origin).host === req.header('host')?.toLowerCase();
}

/** `SameSite` is not enough: every store's subdomain is the same site as the console. */
export function refuseCrossSite(http: HonoContext): void {
  if (!isOwnPost(http)) throw new ApiError(403, 'CROSS_SITE_REQUEST', 'This form was sent from another site.');
}
