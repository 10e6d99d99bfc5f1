import { passwordMatches } from '../../credentials/passwords.js';
import { ApiError, invalid, notFound } from '../../errors/api-error.js';
import { type User, type UserRole, user } from '../../events/identity/user.js';
import { findUserBySignInName } from '../../queries/identity/users.js';
import { type StoreAccess, storeAccess, storesOf } from '../../queries/tenancy/store-access.js';
import { findStoreBy } from '../../queries/tenancy/stores.js';
import { caseless } from '../../text/caseless.js';
import { actingAs, type Context } from '../context.js';
import { change } from '../execute.js';
import { issueToken, type SignedIn, userNotActive } from './session.js';

export interface Credentials {
  email_or_username: string;
  password: string;
}

const invalidCredentials = (): ApiError => new ApiError(401, 'INVALID_CREDENTIALS', 'Wrong name or password.');

export const adminRequired = (): ApiError => new ApiError(403, 'ADMIN_REQUIRED', 'Your role does not allow this.');

async function checkCredentials(ctx: Context, { email_or_username, password }: Credentials): Promise<User> {
  const found = await findUserBySignInName(ctx, email_or_username);
  if (!(await passwordMatches(password, found?.password_hash)) || !found) throw invalidCredentials();
  if (!found.is_active) throw userNotActive();
  return found;
}

async function startSession(ctx: Context, checked: User, store: StoreAccess | null): Promise<SignedIn> {
  await change(actingAs(ctx, { type: 'user', id: checked.id }), user, checked.id, {
    decide(current) {
      // The password may have been changed while it was being checked.
      if (current.password_hash !== checked.password_hash) throw invalidCredentials();
      return [{ type: 'UserSignedIn', data: { store_id: store?.store_id ?? null, awaits_mfa: false } }];
    },
  });
  return issueToken(ctx, checked, store);
}

export async function signIn(ctx: Context, credentials: Credentials): Promise<SignedIn> {
  return startSession(ctx, await checkCredentials(ctx, credentials), null);
}

const ADMIN_ROLES: UserRole[] = ['super_admin', 'platform_admin', 'auditor'];

export async function signInAsAdmin(ctx: Context, credentials: Credentials): Promise<SignedIn> {
  const checked = await checkCredentials(ctx, credentials);
  if (!ADMIN_ROLES.includes(checked.role)) throw adminRequired();
  return startSession(ctx, checked, null);
}

async function chooseStore(ctx: Context, holder: User, storeCode: string | undefined): Promise<StoreAccess> {
  const candidates = storeCode
    ? [await findStoreBy(ctx, 'store_code', caseless(storeCode))]
    : await storesOf(ctx, holder.id);
  if (candidates.length > 1) throw invalid('store_code', 'is needed, since you belong to several stores');
  const access = candidates[0] && (await storeAccess(ctx, holder, candidates[0]));
  if (!access) throw notFound('store');
  return access;
}

export async function signInToStore(
  ctx: Context,
  credentials: Credentials & { store_code?: string },
): Promise<SignedIn> {
  const checked = await checkCredentials(ctx, credentials);
  return startSession(ctx, checked, await chooseStore(ctx, checked, credentials.store_code));
}

export async function signOut(ctx: Context, userId: string): Promise<void> {
  await change(ctx, user, userId, {
    decide: () => [{ type: 'UserSignedOut', data: { provider_token_issued_at: null } }],
  });
}
