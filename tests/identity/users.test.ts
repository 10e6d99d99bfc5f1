import { describe, expect, it } from 'vitest';
import { refusal, signIn } from '../support/client.js';
import { givenStore, givenUser, PASSWORD } from '../support/fixtures.js';
import { mailedLink, mailsTo } from '../support/mailbox.js';
import { useServer } from '../support/server.js';

const server = useServer({}, { workers: true });
const attempt = (username, password) =>
  server.anonymous.post('/auth/token', new URLSearchParams({ username, password }));

describe('users', () => {
  it('have one account whatever the case of the email, until it is deleted', async () => {
    const { user } = await givenUser(server, { email: ' Ann@X.test ', username: 'Ann' });
    const twin = await server.admin.post('/admin/users', { email: 'ann@x.test' });
    expect([refusal(twin), twin.body.details]).toEqual(['409 USER_ALREADY_EXISTS', { field: 'email' }]);
    expect((await attempt('ANN', PASSWORD)).body.user.id).toBe(user.id);
    await server.admin.ok.delete(`/admin/users/${user.id}`);
    expect((await server.admin.post('/admin/users', { email: 'ann@x.test', username: 'ann' })).status).toBe(201);
  });

  it('cannot tell a wrong password from an unknown account', async () => {
    const { user } = await givenUser(server);
    const [wrong, unknown] = [await attempt(user.email, 'wrong'), await attempt('nobody@x.test', 'wrong')];
    expect(refusal(wrong)).toBe('401 INVALID_CREDENTIALS');
    expect(unknown.body).toEqual(wrong.body);
  });

  it('need a password of 8 characters', async () => {
    expect(refusal(await server.admin.post('/admin/users', { email: 's@x.test', password: '1234567' }))).toBe(
      '422 PASSWORD_TOO_SHORT',
    );
  });

  it.each([
    [{ role: 'user' }, '403 ADMIN_REQUIRED'],
    [{ is_active: false }, '403 USER_NOT_ACTIVE'],
    [{ password: 'another password' }, '401 INVALID_TOKEN'],
  ])('feel %j on their next request', async (change, expected) => {
    const { user, client } = await givenUser(server, { role: 'super_admin' });
    await client.ok.get('/admin/users');
    await server.admin.ok.put(`/admin/users/${user.id}`, change);
    expect(refusal(await client.get('/admin/users'))).toBe(expected);
  });

  it('do not get their tokens back with a restore', async () => {
    const { user, client } = await givenUser(server);
    await server.admin.ok.delete(`/admin/users/${user.id}`);
    await server.admin.ok.put(`/admin/users/${user.id}/restore`);
    expect(refusal(await client.get('/auth/me'))).toBe('401 INVALID_TOKEN');
    expect((await attempt(user.email, PASSWORD)).status).toBe(200);
  });

  it('can sign in again straight after signing out', async () => {
    const { user, client } = await givenUser(server);
    await client.ok.post('/auth/logout');
    const again = await signIn(server.anonymous, user.email, PASSWORD);
    expect([(await client.get('/auth/me')).status, (await again.get('/auth/me')).status]).toEqual([401, 200]);
  });

  it('cannot be deleted while they own a live merchant', async () => {
    const { merchant } = await givenStore(server);
    expect(refusal(await server.admin.delete(`/admin/users/${merchant.owner_user_id}`))).toBe('409 USER_OWNS_MERCHANT');
  });
});

describe('two super admins who demote each other at once', () => {
  const own = useServer();

  it('leave one', async () => {
    const [first, second] = [await own.admin.ok.get('/auth/me'), await givenUser(own, { role: 'super_admin' })];
    const results = await Promise.all([
      own.admin.put(`/admin/users/${second.user.id}`, { role: 'user' }),
      second.client.delete(`/admin/users/${first.id}`),
    ]);
    expect(results.filter((result) => result.status === 200)).toHaveLength(1);
    expect(
      await own.sql("select from read_models.users where role = 'super_admin' and deletion_id is null"),
    ).toHaveLength(1);
  });
});

describe('a forgotten password', () => {
  const reset = (reset_token) =>
    server.anonymous.post('/auth/reset-password', { reset_token, new_password: 'a new password' });

  it('is mailed as a link that works once, in a race too, and ends all sessions', async () => {
    const { user, client } = await givenUser(server);
    await server.anonymous.ok.post('/auth/forgot-password', { email: user.email }, { host: 'elsewhere.test' });
    const { link, token } = await mailedLink(server, user.email);
    expect(link).toBe(`${server.anonymous.origin}/reset-password?token=${token}`);

    const results = await Promise.all([reset(token), reset(token), reset(token)]);
    expect(results.map(refusal).sort()).toEqual([
      '200 undefined',
      '422 INVALID_RESET_TOKEN',
      '422 INVALID_RESET_TOKEN',
    ]);
    expect((await client.get('/auth/me')).status).toBe(401);
    expect((await attempt(user.email, 'a new password')).status).toBe(200);
  });

  it('gets the same answer, and no mail, for an unknown or inactive account', async () => {
    const [active, inactive] = [await givenUser(server), await givenUser(server)];
    await server.admin.ok.put(`/admin/users/${inactive.user.id}`, { is_active: false });
    const answers = [];
    for (const email of ['nobody@x.test', inactive.user.email, active.user.email]) {
      const { status, body, headers } = await server.anonymous.post('/auth/forgot-password', { email });
      answers.push({ status, body, headers: Object.keys(headers) });
    }
    expect(answers).toEqual([answers[2], answers[2], answers[2]]);
    await mailedLink(server, active.user.email);
    expect(await mailsTo(server, inactive.user.email)).toEqual([]);
  });

  it('is how a new user without one gets in, and verifies its address', async () => {
    const user = await server.admin.ok.post('/admin/users', { email: 'new@x.test' });
    expect(user.is_email_verified).toBe(false);
    await reset((await mailedLink(server, user.email)).token);
    expect((await attempt(user.email, 'a new password')).body.user.is_email_verified).toBe(true);
  });
});
