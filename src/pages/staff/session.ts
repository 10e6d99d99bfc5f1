import type { Context as HonoContext } from 'hono';
import type { Context } from '../../commands/context.js';
import type { SignedIn } from '../../commands/identity/issue-tokens.js';
import { cookie } from '../cookies.js';

interface Browser {
  ctx: Context;
  http: HonoContext;
}

export function keepSession(browser: Browser, { access_token }: SignedIn): void {
  cookie(browser, 'staff_token', '/').write(access_token);
}

export function dropSession(browser: Browser): void {
  cookie(browser, 'staff_token', '/').clear();
}

export async function sessionToken(browser: Browser): Promise<string | undefined> {
  return cookie(browser, 'staff_token', '/').read();
}
