import { generatePassword, hashPassword } from '../../credentials/passwords.js';
import { OperatorError } from '../../errors/operator-error.js';
import { type UserDraft, user } from '../../events/identity/user.js';
import { findUserBySignInName } from '../../queries/identity/users.js';
import type { Context } from '../context.js';
import { change } from '../execute.js';
import { unlockUser } from './passwords.js';

/** Removes whatever keeps a user out, and answers its new password. Its role stays as it is. */
export async function resetAccess(ctx: Context, signInName: string): Promise<string> {
  await ctx.projector.catchUp();
  const found = await findUserBySignInName(ctx, signInName);
  if (!found) throw new OperatorError(`There is no user ${signInName}.`);
  const password = generatePassword();
  const password_hash = await hashPassword(password);
  await change(ctx, user, found.id, {
    decide(current) {
      const reset: UserDraft = { type: 'UserAccessReset', data: { password_hash } };
      return current.is_active ? [reset] : [{ type: 'UserActivated', data: {} }, reset];
    },
  });
  await unlockUser(ctx, found);
  return password;
}
