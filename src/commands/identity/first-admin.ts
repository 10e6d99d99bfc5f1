import { generatePassword } from '../../credentials/passwords.js';
import { hasCode } from '../../errors/api-error.js';
import { activeSuperAdminIds } from '../../queries/identity/users.js';
import type { Context } from '../context.js';
import { createUser } from './users.js';

/**
 * Makes the first super admin if there is none, and answers its password if that had to be generated. Nodes that
 * start together race for the same unique email, so one of them wins.
 */
export async function ensureFirstAdmin(ctx: Context): Promise<{ generatedPassword: string | null } | null> {
  if ((await activeSuperAdminIds(ctx)).length > 0) return null;
  const { ADMIN_EMAIL: email, ADMIN_PASSWORD: chosen } = ctx.settings;
  const password = chosen ?? generatePassword();
  try {
    await createUser(ctx, { email, username: 'admin', password, role: 'super_admin' });
    return { generatedPassword: chosen ? null : password };
  } catch (error) {
    if (hasCode(error, 'USER_ALREADY_EXISTS')) return null;
    throw error;
  }
}
