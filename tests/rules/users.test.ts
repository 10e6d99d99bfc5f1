import { describe, expect, it } from 'vitest';
import { decideReset } from '../../src/commands/identity/password-reset.js';
import { decideUserChanges } from '../../src/commands/identity/users.js';
import { user } from '../../src/events/identity/user.js';
import { given } from '../support/given.js';

const created = {
  type: 'UserCreated',
  data: {
    email: 'ann@x.test',
    username: null,
    first_name: null,
    last_name: null,
    preferred_language: 'en',
    role: 'super_admin',
    platform_ids: [],
    is_active: true,
    is_email_verified: true,
    password_hash: 'old',
  },
};
const link = (token_hash) => ({
  type: 'UserPasswordResetRequested',
  data: { token_hash, expires_at: '2030-01-01T01:00:00.000Z' },
});
const reset = { token_hash: 'a', password_hash: 'new', now: '2030-01-01T00:59:59.999Z' };

describe('a reset link', () => {
  it('sets the password', () => {
    expect(decideReset(given(user, created, link('a')), reset)).toEqual([
      { type: 'UserPasswordReset', data: { password_hash: 'new' } },
    ]);
  });

  it('expires', () => {
    expect(() => decideReset(given(user, created, link('a')), { ...reset, now: '2030-01-01T01:00:00.000Z' })).toThrow(
      'expired',
    );
  });

  it.each([
    link('b'),
    { type: 'UserPasswordReset', data: { password_hash: 'x' } },
    { type: 'UserPasswordChanged', data: { password_hash: 'x', is_email_verified: true } },
    { type: 'UserEmailChanged', data: { email: 'bo@x.test', is_email_verified: true } },
    { type: 'UserDeactivated', data: {} },
  ])('dies with $type', (event) => {
    expect(() => decideReset(given(user, created, link('a'), event), reset)).toThrow('expired');
  });
});

describe('the last super admin', () => {
  it.each([{ role: 'user' }, { is_active: false }])('cannot be given %j, unless there is another', (changes) => {
    const ann = given(user, created);
    expect(() => decideUserChanges(ann, changes, [ann.id])).toThrow('last active super admin');
    expect(decideUserChanges(ann, changes, [ann.id, 'another'])).toHaveLength(1);
  });
});
