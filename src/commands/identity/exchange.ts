// An exchanged token keeps the original's expiry and brings no refresh token, so exchanging never prolongs a session.
import { notFound } from '../../errors/api-error.js';
import { user } from '../../events/identity/user.js';
import { enterStore } from '../../queries/tenancy/store-access.js';
import { findStoreBy } from '../../queries/tenancy/stores.js';
import { caseless } from '../../text/caseless.js';
import type { Context } from '../context.js';
import { change } from '../execute.js';
import { issueAccess, type SignedIn } from './issue-tokens.js';
import { type Claims, holderOf, platformScope } from './session.js';

export async function selectPlatform(ctx: Context, claims: Claims, platform_id: string): Promise<SignedIn> {
  const holder = await holderOf(ctx, claims);
  if (!platformScope(holder, { platform_id })?.length) throw notFound('platform');
  return issueAccess(ctx, holder, { ...claims, type: 'user', store_id: undefined, platform_id }, claims.exp);
}

export async function switchStore(ctx: Context, claims: Claims, storeCode: string): Promise<SignedIn> {
  const holder = await holderOf(ctx, claims);
  const store = await findStoreBy(ctx, 'store_code', caseless(storeCode));
  const { store_id } = await enterStore(ctx, holder, store, platformScope(holder, claims));
  await change(ctx, user, holder.id, { decide: () => [{ type: 'UserStoreEntered', data: { store_id } }] });
  return issueAccess(ctx, holder, { ...claims, type: 'store', store_id }, claims.exp);
}
