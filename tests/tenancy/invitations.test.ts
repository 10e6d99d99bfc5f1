import { beforeAll, describe, expect, it } from 'vitest';
import { attempt } from '../identity/support.js';
import { refusal, signIn } from '../support/client.js';
import { givenStore, givenUser, PASSWORD, signInToStore, unique } from '../support/fixtures.js';
import { mailedLink, mailsTo } from '../support/mailbox.js';
import { useServer } from '../support/server.js';
import { givenMember, givenRole, invitationToken } from '../support/team.js';

const server = useServer({}, { workers: true });
const DEAD_LINK = '422 INVALID_INVITATION_TOKEN';
let tenant;
let viewer;

beforeAll(async () => {
  tenant = await givenStore(server, { name: 'Tea & <Biscuits>', default_language: 'fr' });
  viewer = await givenRole(tenant.owner, 'viewer');
});

const newEmail = () => `${unique('invitee')}@x.test`;
const offer = (email, role_id = viewer.id, headers = {}) =>
  tenant.owner.post('/store/team/invite', { email, role_id }, headers);
const accept = (token, password = PASSWORD, names = {}) =>
  server.anonymous.post('/store/team/accept-invitation', { token, password, ...names });

async function invited(email = newEmail()) {
  const membership = await tenant.owner.ok.post('/store/team/invite', { email, role_id: viewer.id });
  return { email, membership, token: await invitationToken(server, membership) };
}

describe('an invitation', () => {
  it("mails a newcomer one link, in the store's name and language, that makes it a member", async () => {
    const email = newEmail();
    const { status, body } = await offer(email);
    expect([status, body]).toMatchObject([201, { email, is_active: false, role_name: 'viewer', joined_at: null }]);
    expect(Date.parse(body.invitation_expires_at) - Date.parse(body.created_at)).toBeCloseTo(7 * 86_400_000, -5);

    const mail = await mailedLink(server, email);
    expect(mail.subject).toBe('Rejoignez l’équipe de Tea & <Biscuits>');
    expect(mail.html).toContain('Tea &amp; &lt;Biscuits&gt;');
    expect(mail.link).toBe(`${server.anonymous.origin}/accept-invitation?token=${mail.token}`);
    expect(refusal(await accept(mail.token, 'short'))).toBe('422 PASSWORD_TOO_SHORT');
    expect((await accept(mail.token, PASSWORD, { first_name: 'Ivy' })).body).toMatchObject({
      is_active: true,
      first_name: 'Ivy',
    });

    const member = await signInToStore(server, email, undefined);
    expect(await member.ok.get('/store/team/me/permissions')).toEqual({ permissions: viewer.permissions });
    expect(await server.admin.ok.get(`/admin/users/${body.user_id}`)).toMatchObject({ is_email_verified: true });
    expect(refusal(await accept(mail.token))).toBe(DEAD_LINK);
    expect(await mailsTo(server, email)).toHaveLength(1);
  });

  it('works once in a race', async () => {
    const { email, token } = await invited();
    const passwords = ['password one', 'password two', 'password one', 'password three'];
    const responses = await Promise.all(passwords.map((password) => accept(token, password)));
    const winners = passwords.filter((_, index) => responses[index].status === 200);
    expect(winners).toHaveLength(1);
    await signIn(server.anonymous, email, winners[0]);
  });

  it("changes neither an existing user's password, names nor admin role, and shows no name until accepted", async () => {
    const { user } = await givenUser(server, { role: 'super_admin', first_name: 'Ada' });
    const { membership, token } = await invited(user.email.toUpperCase());
    expect(membership).toMatchObject({ user_id: user.id, email: user.email, first_name: null });
    expect((await tenant.owner.ok.get('/store/team/members?name=Ada')).total).toBe(0);

    expect(refusal(await accept(token, 'a new password'))).toBe('401 INVALID_CREDENTIALS');
    expect((await accept(token, PASSWORD, { first_name: 'Eve' })).body.first_name).toBe('Ada');
    expect(await (await signIn(server.anonymous, user.email, PASSWORD)).ok.get('/auth/me')).toMatchObject({
      role: 'super_admin',
    });
  });

  it('is replaced by the next one, which may name another role', async () => {
    const first = await invited();
    const again = await offer(first.email.toUpperCase(), (await givenRole(tenant.owner, 'staff')).id);
    expect(again.body).toMatchObject({ id: first.membership.id, role_name: 'staff' });
    expect(refusal(await accept(first.token))).toBe(DEAD_LINK);
    expect((await accept(await invitationToken(server, again.body))).status).toBe(200);
    expect(refusal(await offer(first.email))).toBe('409 MEMBERSHIP_ALREADY_EXISTS');
  });

  it('makes one user and one membership when sent several times at once', async () => {
    const email = newEmail();
    const responses = await Promise.all([email, email.toUpperCase(), ` ${email}`].map((typed) => offer(typed)));
    expect(responses.map(({ status, body }) => [status, body.id])).toEqual(Array(3).fill([201, responses[0].body.id]));
  });

  it('is not replaced by a repeat with the same Idempotency-Key', async () => {
    const email = newEmail();
    const send = () => offer(email, viewer.id, { 'idempotency-key': email });
    expect((await send()).body).toEqual((await send()).body);
  });

  it("dies with a removal, also after a restore, and with a change of the invitee's address", async () => {
    const removed = await invited();
    await tenant.owner.ok.delete(`/store/team/members/${removed.membership.id}`);
    await tenant.owner.ok.put(`/store/team/members/${removed.membership.id}/restore`);
    expect(refusal(await accept(removed.token))).toBe(DEAD_LINK);

    const moved = await invited();
    await server.admin.ok.put(`/admin/users/${moved.membership.user_id}`, { email: newEmail() });
    expect(refusal(await accept(moved.token))).toBe(DEAD_LINK);
  });

  it('gives nothing until it is accepted, which the owner cannot do for the invitee', async () => {
    const { user } = await givenUser(server);
    const { membership } = await invited(user.email);
    const activation = await tenant.owner.put(`/store/team/members/${membership.id}`, { is_active: true });
    expect(refusal(activation)).toBe('409 INVITATION_NOT_ACCEPTED');
    const login = { email_or_username: user.email, password: PASSWORD, store_code: tenant.store.store_code };
    expect(refusal(await server.anonymous.post('/store/auth/login', login))).toBe('403 INACTIVE_STORE_MEMBERSHIP');
  });

  it('is refused for the owner and for an auditor', async () => {
    expect(refusal(await offer(tenant.ownerEmail))).toBe('409 MEMBERSHIP_ALREADY_EXISTS');
    const auditor = await server.admin.ok.post('/admin/users', { email: newEmail(), role: 'auditor' });
    expect((await offer(auditor.email)).body.details.errors).toMatchObject([{ field: 'email' }]);
  });

  it.each([
    (owner_email) =>
      server.admin.ok.post('/admin/merchants', { name: 'Theirs', owner_email, owner_password: PASSWORD }),
    async (owner_email) => {
      const { id } = await server.admin.ok.post('/admin/merchants', { name: 'Theirs', owner_email: tenant.ownerEmail });
      await server.admin.ok.put(`/admin/merchants/${id}`, { owner_email }, { 'if-match': '"1"' });
    },
  ])('does not keep a later owner from being mailed a link to choose a password (%#)', async (makeOwner) => {
    const { email, token } = await invited();
    await mailedLink(server, email);
    await makeOwner(email);
    expect(refusal(await attempt(server, email))).toBe('401 INVALID_CREDENTIALS');

    const { token: reset_token } = await mailedLink(server, email, 2);
    await server.anonymous.ok.post('/auth/reset-password', { reset_token, new_password: PASSWORD });
    expect((await (await signIn(server.anonymous, email, PASSWORD)).ok.get('/merchant')).name).toBe('Theirs');
    expect((await accept(token)).status).toBe(200);
  });

  it("can go to a deleted member's address, and then makes a new user", async () => {
    const { user } = await givenMember(server, tenant, 'viewer');
    expect(user.role).toBe('store_member');
    await server.admin.ok.delete(`/admin/users/${user.id}`);
    expect((await givenMember(server, tenant, 'viewer', user.email)).user.id).not.toBe(user.id);
  });

  it('leaves no trace of the address once the invitee is erased, nor keeps its role in use', async () => {
    const role = await givenRole(tenant.owner, ['products.view']);
    const { body: membership } = await offer('forget.me@x.test', role.id);
    await server.admin.ok.post(`/admin/users/${membership.user_id}/erase`);
    const traces = [
      await tenant.owner.ok.get(`/store/team/members/${membership.id}?include_deleted=true`),
      await server.admin.ok.get(`/audit/entities/membership/${membership.id}/history`),
      await server.sql('select * from read_models.memberships'),
    ];
    expect(JSON.stringify(traces)).not.toContain('forget.me');
    await tenant.owner.ok.delete(`/store/team/roles/${role.id}`);
  });
});
