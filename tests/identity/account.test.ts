import { describe, expect, it } from 'vitest';
import { refusal } from '../support/client.js';
import { givenStore, givenUser, PASSWORD, unique } from '../support/fixtures.js';
import { mailedLink, mailsTo } from '../support/mailbox.js';
import { useServer } from '../support/server.js';
import { attempt, enrol, refresh, times, travel, wholeDatabase } from './support.js';

const server = useServer({}, { workers: true });
const verify = (token) => server.anonymous.post('/auth/verify-email', { token });
const reset = (reset_token) =>
  server.anonymous.post('/auth/reset-password', { reset_token, new_password: 'x'.repeat(8) });
const changePassword = (client) =>
  client.ok.put('/auth/me/password', { current_password: PASSWORD, new_password: 'a new password' });

async function givenEmailChange(fields = {}) {
  const { user, client } = await givenUser(server, fields);
  const email = `${unique('moved')}@x.test`;
  await client.ok.put('/auth/me/email', { email: email.toUpperCase(), password: PASSWORD });
  return { user, client, email, mail: await mailedLink(server, email) };
}

describe('a new email', () => {
  it('takes effect with its link, which works once and ends a reset link sent to the old one', async () => {
    const { user, client, email, mail } = await givenEmailChange({ preferred_language: 'fr' });
    expect([mail.subject, new URL(mail.link).pathname]).toEqual(['Confirmez votre adresse e-mail', '/verify-email']);
    expect((await client.ok.get('/auth/me')).email).toBe(user.email);
    expect(refusal(await reset(mail.token))).toBe('422 INVALID_RESET_TOKEN');
    await server.admin.ok.post(`/admin/users/${user.id}/reset-password`);
    const resetLink = await mailedLink(server, user.email);

    expect((await times(3, () => verify(mail.token))).map(({ status }) => status).sort()).toEqual([200, 422, 422]);
    expect(await client.ok.get('/auth/me')).toMatchObject({ email, is_email_verified: true });
    expect([(await attempt(server, user.email)).status, (await attempt(server, email)).status]).toEqual([401, 200]);
    expect(refusal(await reset(resetLink.token))).toBe('422 INVALID_RESET_TOKEN');
  });

  it('must be free, when it is asked for and when it is confirmed', async () => {
    const { client, email, mail } = await givenEmailChange();
    await server.admin.ok.post('/admin/users', { email });
    expect(refusal(await verify(mail.token))).toBe('409 USER_ALREADY_EXISTS');
    expect(refusal(await client.put('/auth/me/email', { email, password: PASSWORD }))).toBe('409 USER_ALREADY_EXISTS');
  });

  it.each([
    ['a password change', ({ client }) => changePassword(client)],
    ['a day', () => travel(24 * 3_600_000)],
  ])('cannot be confirmed after %s', async (_, happen) => {
    const change = await givenEmailChange();
    await happen(change);
    expect(refusal(await verify(change.mail.token))).toBe('422 INVALID_VERIFICATION_TOKEN');
  });
});

it('a password change ends every session and reset link, and is announced by mail', async () => {
  const { user, client } = await givenUser(server, { preferred_language: 'de' });
  const { refresh_token } = (await attempt(server, user.email)).body;
  await server.admin.ok.post(`/admin/users/${user.id}/reset-password`);
  const { token } = await mailedLink(server, user.email);
  await changePassword(client);

  expect(refusal(await reset(token))).toBe('422 INVALID_RESET_TOKEN');
  expect([(await client.get('/auth/me')).status, (await refresh(server, refresh_token)).status]).toEqual([401, 401]);
  const subjects = async () => (await mailsTo(server, user.email)).map((mail) => mail.subject);
  await expect.poll(subjects).toEqual(['Setzen Sie Ihr Passwort zurück', 'Ihr Passwort wurde geändert']);
});

it('asking for a reset link answers alike for every address, whatever If-Match says', async () => {
  const { user } = await givenUser(server);
  const asked = await server.anonymous.post('/auth/forgot-password', { email: user.email }, { 'if-match': '"99"' });
  expect(asked.status).toBe(200);
});

it("a new merchant relabels an existing user, and leaves its password and an admin's role alone", async () => {
  for (const [role, relabelled] of [
    ['user', 'merchant_owner'],
    ['platform_admin', 'platform_admin'],
  ]) {
    const { user, client } = await givenUser(server, { role });
    await server.admin.ok.post('/admin/merchants', {
      name: 'M',
      owner_email: user.email,
      owner_password: 'x'.repeat(8),
    });
    expect((await client.ok.get('/auth/me')).role).toBe(relabelled);
    expect((await attempt(server, user.email)).status).toBe(200);
  }
});

describe('erasing a user', () => {
  it('leaves nothing about it in any table, and cannot be undone', async () => {
    const names = { first_name: 'Zebulon', last_name: 'Quillfeather', username: 'zquill' };
    const { user, client, email, mail } = await givenEmailChange(names);
    const { signedIn } = await enrol(client);
    await server.admin.ok.post(`/admin/users/${user.id}/erase`);

    const stored = await wholeDatabase(server);
    for (const value of [...Object.values(names), user.email, email]) expect(stored.includes(value), value).toBe(false);
    expect((await refresh(server, signedIn.refresh_token)).status).toBe(401);
    expect((await verify(mail.token)).status).toBe(422);
    expect((await server.admin.put(`/admin/users/${user.id}/restore`)).status).toBe(409);
    await server.admin.ok.post('/admin/users', { email: user.email, username: names.username });
  });

  it('is refused for the last super admin and for the owner of a live merchant', async () => {
    const [me, { merchant }] = [await server.admin.ok.get('/auth/me'), await givenStore(server)];
    expect(refusal(await server.admin.post(`/admin/users/${me.id}/erase`))).toBe('409 LAST_SUPER_ADMIN');
    expect(refusal(await server.admin.post(`/admin/users/${merchant.owner_user_id}/erase`))).toBe(
      '409 USER_OWNS_MERCHANT',
    );
  });
});
