import { z } from 'zod';
import { epochSeconds } from '../../credentials/access-tokens.js';
import { notFound } from '../../errors/api-error.js';
import { type User, user } from '../../events/identity/user.js';
import { platform } from '../../events/tenancy/platform.js';
import { enterStore } from '../../queries/tenancy/store-access.js';
import type { Services } from '../context.js';
import { rotateRefreshToken, startRefreshFamily } from './refresh-tokens.js';
import { checkMfaPassed, type Grant, holderOf, nextUrl, nextUrlFor, platformScope, userGrant } from './session.js';

export const signedInView = z
  .object({
    access_token: z.string(),
    token_type: z.literal('bearer'),
    expires_in: z.int(),
    refresh_token: z.string().optional().describe('Absent while MFA is due, after an exchange, and for OIDC'),
    next_url: nextUrl,
    user: user.view,
  })
  .meta({ id: 'SignedIn' });

export type SignedIn = z.input<typeof signedInView>;

/** Claims for clients to show. */
async function describe(services: Services, holder: User, grant: Grant): Promise<object> {
  const { role, username, email } = holder;
  const selected = grant.platform_id ? await services.rows.findLive(platform, grant.platform_id) : null;
  if (grant.platform_id && !selected) throw notFound('platform');
  const access = grant.store_id
    ? await enterStore(services, holder, { id: grant.store_id }, platformScope(holder, grant))
    : null;
  return {
    role,
    username,
    email,
    accessible_platforms: role === 'platform_admin' ? holder.platform_ids : undefined,
    platform_code: selected?.code,
    store_code: access?.store_code,
    store_role: access?.store_role,
  };
}

/** An access token alone. Without `expiresAt` it lasts the usual time. */
export async function issueAccess(
  services: Services,
  holder: User,
  grant: Grant,
  expiresAt?: number,
): Promise<SignedIn> {
  const claims = { ...(await describe(services, holder, grant)), ...userGrant.parse(grant) };
  const now = epochSeconds();
  const expires_in = expiresAt === undefined ? services.settings.JWT_EXPIRE_MINUTES * 60 : expiresAt - now;
  return {
    access_token: await services.tokens.sign(claims, now + expires_in),
    token_type: 'bearer',
    expires_in,
    next_url: nextUrlFor(services.settings, holder, grant),
    user: holder,
  };
}

/** With a refresh token, unless MFA is still due. */
export async function issueTokens(services: Services, holder: User, grant: Grant): Promise<SignedIn> {
  const signedIn = await issueAccess(services, holder, grant);
  if (signedIn.next_url !== '/') return signedIn;
  return { ...signedIn, refresh_token: await startRefreshFamily(services, userGrant.parse(grant)) };
}

export function refreshTokens(services: Services, refreshToken: string): Promise<SignedIn> {
  return rotateRefreshToken(services, refreshToken, userGrant, async (grant) => {
    const holder = await holderOf(services, grant);
    checkMfaPassed(services.settings, holder, grant);
    return issueAccess(services, holder, grant);
  });
}
