import { z } from 'zod';
import { invalidToken } from '../../credentials/access-tokens.js';
import { ApiError } from '../../errors/api-error.js';
import { type User, user } from '../../events/identity/user.js';
import type { StoreAccess } from '../../queries/tenancy/store-access.js';
import type { Services } from '../context.js';

export const signedInView = z
  .object({
    access_token: z.string(),
    token_type: z.literal('bearer'),
    expires_in: z.int(),
    next_url: z.string(),
    user: user.view,
  })
  .meta({ id: 'SignedIn' });

export type SignedIn = z.input<typeof signedInView>;

/** The claims that are read back. The others are for clients, and grant nothing. */
const claims = z.object({
  sub: z.guid(),
  type: z.enum(['user', 'store']),
  epoch: z.int(),
  exp: z.number(),
  store_id: z.guid().optional(),
});

export interface Session {
  user: User;
  claims: z.infer<typeof claims>;
}

export function userNotActive(): ApiError {
  return new ApiError(403, 'USER_NOT_ACTIVE', 'This account has been deactivated.');
}

export async function issueToken(services: Services, holder: User, store: StoreAccess | null): Promise<SignedIn> {
  const expires_in = services.settings.JWT_EXPIRE_MINUTES * 60;
  const { id: sub, role, username, email, session_epoch: epoch } = holder;
  const inStore = store && { store_id: store.store_id, store_code: store.store_code, store_role: store.store_role };
  const payload = {
    sub,
    type: store ? 'store' : 'user',
    role,
    username,
    email,
    mfa_provided: false,
    epoch,
    ...inStore,
  };
  const access_token = await services.tokens.sign(payload, Math.floor(Date.now() / 1000) + expires_in);
  return { access_token, token_type: 'bearer', expires_in, next_url: '/', user: holder };
}

/** Checks a token against the user as it is now, so that every revocation bites on the next request. */
export async function authenticate(services: Services, token: string | undefined): Promise<Session> {
  if (!token) throw invalidToken();
  const verified = await services.tokens.verify(token, claims);
  services.projector.checkHealthy();
  const holder = await services.rows.findLive(user, verified.sub);
  if (holder && !holder.is_active) throw userNotActive();
  if (holder?.session_epoch !== verified.epoch) throw invalidToken();
  return { user: holder, claims: verified };
}
