import { z } from 'zod';
import { hasCode, invalid } from '../../errors/api-error.js';
import { type User, user } from '../../events/identity/user.js';
import { type Merchant, type MerchantDraft, merchant } from '../../events/tenancy/merchant.js';
import { findUserBy } from '../../queries/identity/users.js';
import * as input from '../../text/inputs.js';
import { changesTo } from '../changes.js';
import type { Context } from '../context.js';
import { change, create } from '../execute.js';
import { createUser, userLock } from '../identity/users.js';
import { guarding } from '../lock-keys.js';

export const newMerchant = z.strictObject({
  name: input.name.meta({ example: 'Acme Goods' }),
  owner_email: input.email,
  owner_password: input.password.optional(),
});

export const merchantChanges = z.strictObject({ name: input.name, owner_user_id: input.id }).partial();

function checkMayOwn(owner: User | null, field: string): void {
  if (!owner) throw invalid(field, 'is not a user');
  if (owner.role === 'auditor') throw invalid(field, 'is an auditor, who may change nothing');
}

/** An existing user is linked as it is: a new merchant never changes anyone's password. */
async function findOrCreateOwner(ctx: Context, email: string, password: string | undefined): Promise<User> {
  const existing = await findUserBy(ctx, 'email', email);
  if (existing) return existing;
  return createUser(ctx, { email, password }).catch((error) =>
    hasCode(error, 'USER_ALREADY_EXISTS') ? findOrCreateOwner(ctx, email, password) : Promise.reject(error),
  );
}

/** Two appends. The owner comes first, as a plain user who can do nothing, so a retry simply finishes the job. */
export async function createMerchant(ctx: Context, body: z.infer<typeof newMerchant>): Promise<Merchant> {
  const { id: owner_user_id } = await findOrCreateOwner(ctx, body.owner_email, body.owner_password);
  return create(ctx, merchant, {
    locks: guarding({}, [userLock(owner_user_id)]),
    facts: () => ctx.rows.findLive(user, owner_user_id),
    decide(owner) {
      checkMayOwn(owner, 'owner_email');
      return [{ type: 'MerchantCreated', data: { name: body.name, owner_user_id, platform_ids: [] } }];
    },
  });
}

export function updateMerchant(ctx: Context, id: string, body: z.infer<typeof merchantChanges>): Promise<Merchant> {
  const ownerId = body.owner_user_id;
  return change(ctx, merchant, id, {
    locks: guarding({}, ownerId ? [userLock(ownerId)] : []),
    facts: async () => (ownerId ? ctx.rows.findLive(user, ownerId) : null),
    decide(current, owner) {
      const { name, owner_user_id } = changesTo(current, body);
      const events: MerchantDraft[] = name ? [{ type: 'MerchantRenamed', data: { name } }] : [];
      if (!owner_user_id) return events;
      checkMayOwn(owner, 'owner_user_id');
      return [...events, { type: 'MerchantOwnerChanged', data: { owner_user_id } }];
    },
  });
}
