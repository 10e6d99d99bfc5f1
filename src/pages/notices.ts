// A notice crosses a redirect in a signed cookie, so no link can make a page say something of its own choosing.
import type { Context } from '../commands/context.js';
import type { Cookie } from './cookies.js';

const MAX_NOTICE_LENGTH = 600;
const NOTICE_SECONDS = 60;

const signed = ({ masterKey }: Context, encoded: string): string => `${encoded}.${masterKey.hmac('notice', encoded)}`;

export function leaveNotice(ctx: Context, jar: Cookie, text: string): void {
  jar.write(signed(ctx, Buffer.from(text.slice(0, MAX_NOTICE_LENGTH)).toString('base64url')), NOTICE_SECONDS);
}

export function takeNotice(ctx: Context, jar: Cookie): string | undefined {
  const value = jar.read();
  if (!value) return undefined;
  jar.clear();
  const [encoded = ''] = value.split('.');
  // Compared as digests, so that the time taken says nothing about the right signature.
  const isGenuine = ctx.masterKey.hmac('notice', value) === ctx.masterKey.hmac('notice', signed(ctx, encoded));
  return isGenuine ? Buffer.from(encoded, 'base64url').toString() : undefined;
}
