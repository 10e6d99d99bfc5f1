import type { Child } from 'hono/jsx';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { ApiError } from '../errors/api-error.js';
import { addressOf } from './addresses.js';
import type { Area, PageError, Visit } from './area.js';
import { PlainErrorPage } from './components/error-page.js';
import { type Cookie, cookie } from './cookies.js';
import { leaveNotice, takeNotice } from './notices.js';
import type { Answer } from './page.js';
import { type View, ViewContext } from './view.js';

const noticeCookie = (area: Area, visit: Visit): Cookie => cookie(visit, 'notice', area.cookiePath(visit));

export function redirect(area: Area, visit: Visit, to: string, notice?: string): Response {
  if (notice) leaveNotice(visit.ctx, noticeCookie(area, visit), notice);
  return visit.http.redirect(to, 303);
}

async function html({ http }: Visit, content: Child, view: View, status: ContentfulStatusCode): Promise<Response> {
  const document = <ViewContext.Provider value={view}>{content}</ViewContext.Provider>;
  // The summary comes before the inputs, so a first pass finds out which errors stand beside one.
  if (view.failure) await document.toString();
  return http.html(`<!doctype html>${await document.toString()}`, status);
}

export async function respond(
  area: Area,
  visit: Visit,
  answer: Answer,
  view: Partial<View> = {},
  status: ContentfulStatusCode = 200,
): Promise<Response> {
  if (answer instanceof Response) return answer;
  const content = area.frame ? await area.frame(visit, answer) : answer;
  const notice = takeNotice(visit.ctx, noticeCookie(area, visit));
  return html(visit, content, { address: addressOf(visit.http), notice, ...view }, status);
}

/** A 401 must come with an HTTP authentication scheme, which a form is not. */
export function statusOf({ http }: Visit, { status, details }: ApiError): ApiError['status'] {
  if (status === 429 || status === 503) http.header('Retry-After', String(details.retry_after ?? 1));
  return status === 401 ? 400 : status;
}

function shownError(visit: Visit, error: unknown): PageError {
  if (error instanceof ApiError) return { status: statusOf(visit, error), code: error.code, message: error.message };
  const request_id = visit.ctx.request.id;
  visit.ctx.logger.error({ err: error, request_id }, 'request failed');
  return { status: 500, code: 'INTERNAL_ERROR', message: `If you report this, mention request ${request_id}.` };
}

/** In the area's own frame where that can be had: an outage or an unknown store takes the frame down too. */
export async function respondWithError(area: Area | null, visit: Visit, thrown: unknown): Promise<Response> {
  const error = shownError(visit, thrown);
  try {
    if (area) return await respond(area, visit, await area.errorPage(visit, error), {}, error.status);
  } catch (second) {
    if (!(second instanceof ApiError)) visit.ctx.logger.error({ err: second }, 'error page failed');
  }
  return html(visit, <PlainErrorPage error={error} />, { address: '/' }, error.status);
}
