import type { Context as HonoContext } from 'hono';
import type { Child } from 'hono/jsx';
import type { ApiError } from '../errors/api-error.js';
import type { GuardRequest } from '../http/guard.js';
import type { Asset } from './assets.js';
import type { PageOrAction } from './page.js';
import type { Directives } from './protection.js';

/** A request as it is known before any guard has run. */
export type Visit = GuardRequest & { http: HonoContext };

/** Pages that share a sign-in and a frame: the staff's, or the shop's. */
export interface Area {
  pages: PageOrAction[];
  assets: Asset[];
  /** Every page answers under each of these, in the router's syntax. */
  prefixes: string[];
  /** Under this pattern, an unknown path gets the area's own 404 page. */
  root: string;
  /** Replaces directives of the content security policy. */
  policy?: Directives;
  /** Where this says no, the area's pages do not exist. */
  serves?(visit: Visit): Promise<boolean>;
  cookiePath(visit: Visit): string;
  /** The token for the guards, from a cookie. */
  token(visit: Visit): string | undefined | Promise<string | undefined>;
  /** Where to send someone whom a guard refused, if signing in would help. */
  signInAt(visit: Visit, refusal: ApiError): string | undefined;
  /** Loads what the layout needs, and provides it around a page or an error page. */
  frame?(visit: Visit, content: Child): Promise<Child>;
  /** If this or `frame` throws, a plain error page is shown. */
  errorPage(visit: Visit, error: PageError): Child | Promise<Child>;
}

export interface PageError {
  status: ApiError['status'] | 500;
  code: string;
  message: string;
}
