import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { decideInvitation } from '../../src/commands/tenancy/invitations.js';
import { sha256 } from '../../src/credentials/master-key.js';
import { membership } from '../../src/events/tenancy/membership.js';
import { isOpen } from '../../src/queries/tenancy/invitations.js';
import { given } from '../support/given.js';

const invitee = { email: 'ivy@x.test', role: 'user' };
const offer = { store_id: randomUUID(), user_id: randomUUID(), role_id: randomUUID(), invited_email: invitee.email };
const link = { token_hash: sha256('token'), expires_at: '2030-01-08T00:00:00.000Z' };
const invited = { type: 'MemberInvited', data: { ...offer, ...link } };
const joined = { type: 'MemberJoined', data: { user_id: offer.user_id } };

describe('an invitation', () => {
  it.each([
    ['until its last moment', true, {}],
    ['from its expiry on', false, { now: link.expires_at }],
    ['to another token', false, { token: 'other' }],
    ['once accepted', false, { events: [invited, joined] }],
    ['after a change of address', false, { user: { email: 'new@x.test' } }],
    ['to someone who has become an auditor', false, { user: { role: 'auditor' } }],
  ])(
    'is open %s: %s',
    (_, expected, { now = '2030-01-07T23:59:59.999Z', token = 'token', events = [invited], user }) => {
      expect(isOpen({ membership: given(membership, ...events), invitee: { ...invitee, ...user } }, token, now)).toBe(
        expected,
      );
    },
  );

  it('that is repeated records a new role only if there is one', () => {
    const again = (role_id) =>
      decideInvitation(given(membership, invited), { ...offer, role_id }, { eventId: randomUUID(), ...link }, invitee);
    expect(again(offer.role_id)).toMatchObject([{ type: 'MemberInvitedAgain' }]);
    expect(again(randomUUID())).toMatchObject([{ type: 'MemberRoleChanged' }, { type: 'MemberInvitedAgain' }]);
  });
});
