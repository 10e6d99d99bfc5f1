import { authenticate, type Session } from '../../commands/identity/session.js';
import { adminRequired } from '../../commands/identity/sign-in.js';
import type { UserRole } from '../../events/identity/user.js';
import type { Guard, GuardRequest } from '../guard.js';

export interface Caller {
  id: string;
  role: UserRole;
  /** The platforms that admin routes are narrowed to, or null for no limit. */
  platform_scope: string[] | null;
}

/** The first step of every guard for staff. */
export async function signInUser({ ctx, token }: GuardRequest): Promise<Session & { caller: Caller }> {
  const session = await authenticate(ctx, token);
  const { id, role, platform_ids } = session.user;
  ctx.actor = { type: 'user', id };
  return {
    ...session,
    caller: { id, role, platform_scope: role === 'super_admin' || role === 'auditor' ? null : platform_ids },
  };
}

export const anyUser: Guard<Caller> = {
  allows: 'Any signed-in user',
  authorize: async (request) => (await signInUser(request)).caller,
};

export function withRole(...roles: UserRole[]): Guard<Caller> {
  return {
    allows: roles.join(', '),
    async authorize(request) {
      const { caller } = await signInUser(request);
      if (!roles.includes(caller.role)) throw adminRequired();
      return caller;
    },
  };
}

export const superAdmin = withRole('super_admin');
