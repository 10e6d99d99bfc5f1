import { sha256 } from '../../credentials/master-key.js';
import { type User, user } from '../../events/identity/user.js';
import type { Membership } from '../../events/tenancy/membership.js';
import type { ReadContext } from '../context.js';
import { findMembership } from './members.js';

export interface Invitation {
  membership: Membership;
  invitee: User;
}

/** A link proves control of the address that it was mailed to, so it dies when the invitee's address changes. */
export function isOpen({ membership, invitee }: Invitation, token: string, now: string): boolean {
  return (
    membership.invitation_token_hash === sha256(token) &&
    (membership.invitation_expires_at ?? '') > now &&
    membership.invited_email === invitee.email &&
    invitee.role !== 'auditor'
  );
}

/** The invitation that a mailed token stands for, if it can still be accepted. Looking does not use it up. */
export async function findInvitation(ctx: ReadContext, token: string): Promise<Invitation | null> {
  const membership = await findMembership(ctx, { invitation_token_hash: sha256(token) });
  const invitee = membership && (await ctx.rows.findLive(user, membership.user_id));
  return invitee && isOpen({ membership, invitee }, token, new Date().toISOString()) ? { membership, invitee } : null;
}
