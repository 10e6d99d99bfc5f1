import { z } from 'zod';
import { defineEntity, type RowOf } from '../entity.js';
import { type DraftOf, defineEvent, deletion, type EventOf, restoration } from '../event.js';
import { id, language, personal, secret, someOf, timestamp } from '../fields.js';
import type { merchantEvents } from '../tenancy/merchant.js';

export const userRole = z.enum(['super_admin', 'platform_admin', 'merchant_owner', 'store_member', 'auditor', 'user']);
export type UserRole = z.infer<typeof userRole>;

const email = personal(z.string());
const password_hash = secret(z.string());

const profile = {
  username: personal(z.string()),
  first_name: personal(z.string()),
  last_name: personal(z.string()),
  preferred_language: language,
};

const account = {
  email,
  ...profile,
  role: userRole,
  platform_ids: z.array(id),
  is_active: z.boolean(),
  is_email_verified: z.boolean(),
};

export const userEvents = {
  UserCreated: defineEvent({ ...account, password_hash }, { summary: 'was created' }),
  UserProfileChanged: defineEvent(someOf(profile), { summary: 'had its profile changed' }),
  UserEmailChanged: defineEvent({ email, is_email_verified: z.boolean() }, { summary: 'had its email changed' }),
  UserRoleChanged: defineEvent({ role: userRole }, { summary: ({ role }) => `was given the role ${role}` }),
  UserActivated: defineEvent({}, { summary: 'was activated' }),
  UserDeactivated: defineEvent({}, { summary: 'was deactivated' }),
  UserPasswordChanged: defineEvent({ password_hash }, { summary: 'had its password changed' }),
  UserPasswordResetRequested: defineEvent(
    { token_hash: secret(z.string()), expires_at: timestamp },
    { summary: 'was sent a link to choose a password', quiet: true },
  ),
  UserPasswordReset: defineEvent({ password_hash }, { summary: 'chose a password through a mailed link' }),
  UserSignedIn: defineEvent({ store_id: id.nullable() }, { summary: 'signed in', quiet: true }),
  UserSignedOut: defineEvent({}, { summary: 'signed out', quiet: true }),
  UserDeleted: deletion,
  UserRestored: restoration,
};

const noResetLink = { reset_token_hash: null, reset_expires_at: null };

export const user = defineEntity({
  type: 'user',
  plural: 'users',
  fields: account,
  internal: {
    password_hash,
    reset_token_hash: secret(z.string()),
    reset_expires_at: timestamp.nullable(),
    /** Tokens carry this number, so raising it ends every session, whatever the clock says. */
    session_epoch: z.int(),
  },
  events: userEvents,
  unique: [
    { fields: ['email'], reportAs: 'email' },
    { fields: ['username'], reportAs: 'username' },
  ],
  label: (state) => state.email,

  evolve(state, event: EventOf<typeof userEvents & typeof merchantEvents>) {
    if (event.type === 'UserCreated') return { ...event.data, ...noResetLink, session_epoch: 0 };
    if (!state) return null;
    const signedOut = { ...state, session_epoch: state.session_epoch + 1 };
    switch (event.type) {
      case 'UserProfileChanged':
      case 'UserRoleChanged':
        return { ...state, ...event.data };
      case 'UserEmailChanged':
        return { ...state, ...event.data, ...noResetLink };
      case 'UserActivated':
        return { ...state, is_active: true };
      case 'UserDeactivated':
        return { ...signedOut, ...noResetLink, is_active: false };
      case 'UserPasswordChanged':
      case 'UserPasswordReset':
        return { ...signedOut, ...noResetLink, ...event.data, is_email_verified: true };
      case 'UserPasswordResetRequested':
        return { ...state, reset_token_hash: event.data.token_hash, reset_expires_at: event.data.expires_at };
      case 'UserSignedOut':
        return signedOut;
      case 'UserDeleted':
        return { ...signedOut, ...noResetLink };
      case 'MerchantCreated':
      case 'MerchantOwnerChanged':
        return state.role === 'user' ? { ...state, role: 'merchant_owner' as const } : state;
      default:
        return state;
    }
  },
});

export type User = RowOf<typeof user>;
export type UserDraft = DraftOf<typeof userEvents>;
