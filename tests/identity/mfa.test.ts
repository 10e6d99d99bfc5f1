import { describe, expect, it } from 'vitest';
import { routes } from '../../src/http/routes.js';
import { refusal } from '../support/client.js';
import { givenStore, givenUser, PASSWORD } from '../support/fixtures.js';
import { mailedLink } from '../support/mailbox.js';
import { ADMIN, startServer, useServer } from '../support/server.js';
import { attempt, claimsOf, enrol, eventsOf, holding, refresh, times, wholeDatabase } from './support.js';

const server = useServer({}, { workers: true });

async function givenEnrolled(fields = {}) {
  const { user, client } = await givenUser(server, fields);
  const enrolled = await enrol(client);
  const half = (await attempt(server, user.email)).body;
  return { user, before: client, half, short: holding(server, half), ...enrolled };
}

describe('an enrolled user', () => {
  it('is asked for a code, and until then its token opens only MFA and logout', async () => {
    const { user, half, short, before, code, signedIn } = await givenEnrolled({ role: 'super_admin' });
    expect(signedIn).toMatchObject({ next_url: '/', user: { mfa_enabled: true }, refresh_token: expect.any(String) });
    expect(half.next_url).toBe('/mfa');
    expect(half).not.toHaveProperty('refresh_token');
    expect(refusal(await before.get('/auth/me'))).toBe('403 MFA_REQUIRED');

    const open = ['/auth/mfa', '/auth/logout'];
    const forStaff = routes.filter(({ guard, path }) => !guard.isPublic && !path.includes('/shop/'));
    for (const { method, path } of forStaff.filter((route) => !open.includes(route.path))) {
      const body = path.endsWith('/validate') ? { otp: code(1) } : undefined;
      const response = await short.call(method.toUpperCase(), path.replace(/\{\w+\}/g, user.id), body);
      expect(refusal(response), `${method} ${path}`).toBe('403 MFA_REQUIRED');
    }

    const full = await short.ok.post('/auth/mfa', { otp: code(1).replace(/^\d{3}/, '$& ') });
    await holding(server, full).ok.get('/admin/users');
    expect(claimsOf((await refresh(server, full.refresh_token)).body).mfa_provided).toBe(true);
    await short.ok.post('/auth/logout');
  });

  it('can use no code twice: not the one it enrolled with, in a race, or under one Idempotency-Key', async () => {
    const { short, code, signedIn } = await givenEnrolled();
    expect(refusal(await short.post('/auth/mfa', { otp: code() }))).toBe('401 INVALID_OTP');
    for (const otp of [code(1), signedIn.recovery_codes[0].toUpperCase()]) {
      const results = await times(4, () => short.post('/auth/mfa', { otp }, { 'idempotency-key': otp }));
      expect(results.map(({ status }) => status).sort()).toEqual([200, 401, 401, 401]);
    }
    await short.ok.post('/auth/mfa', { otp: signedIn.recovery_codes[1] });
  });

  it('is locked by ten wrong codes, which a new sign-in and a password reset do not clear', async () => {
    const { user, short, code } = await givenEnrolled();
    await times(5, () => short.post('/auth/mfa', { otp: 'wrong' }));
    const again = holding(server, (await attempt(server, user.email)).body);
    const results = await times(8, () => again.post('/auth/mfa', { otp: code(5) }));
    expect(results.filter(({ status }) => status === 401)).toHaveLength(5);
    expect(await eventsOf(server, user.id, 'UserLockedOut')).toMatchObject([{ data: { factor: 'mfa' } }]);

    await server.admin.ok.post(`/admin/users/${user.id}/reset-password`);
    const { token } = await mailedLink(server, user.email);
    await server.anonymous.ok.post('/auth/reset-password', { reset_token: token, new_password: 'a new password' });
    const afterReset = (await attempt(server, user.email, 'a new password')).body;
    expect(afterReset.next_url).toBe('/mfa');
    expect(refusal(await holding(server, afterReset).post('/auth/mfa', { otp: code(1) }))).toBe('429 ACCOUNT_LOCKED');
  });

  it('keeps its store through MFA, and its MFA through a switch', async () => {
    const { store, owner, ownerEmail } = await givenStore(server);
    const { code } = await enrol(owner);
    const half = await server.anonymous.ok.post('/store/auth/login', {
      email_or_username: ownerEmail,
      password: PASSWORD,
    });
    const full = holding(server, await holding(server, half).ok.post('/auth/mfa', { otp: code(1) }));
    await full.ok.get('/store/products');
    const switched = await full.ok.post('/store/auth/switch', { store_code: store.store_code });
    expect(claimsOf(switched)).toMatchObject({ mfa_provided: true, store_id: store.id });
  });

  it('keeps its authenticator until a new one is validated, and then loses it and its recovery codes', async () => {
    const { short, code, signedIn } = await givenEnrolled();
    const full = holding(server, signedIn);
    await full.ok.post('/auth/mfa/setup');
    await short.ok.post('/auth/mfa', { otp: code(1) });
    const next = await enrol(full);
    expect(refusal(await short.post('/auth/mfa', { otp: signedIn.recovery_codes[0] }))).toBe('401 INVALID_OTP');
    await short.ok.post('/auth/mfa', { otp: next.code(1) });
  });

  it('is signed out and no longer asked once an admin resets its MFA', async () => {
    const { user, signedIn } = await givenEnrolled();
    await server.admin.ok.post(`/admin/users/${user.id}/reset-mfa`);
    expect(refusal(await holding(server, signedIn).get('/auth/me'))).toBe('401 INVALID_TOKEN');
    const after = (await attempt(server, user.email)).body;
    expect(after).toMatchObject({ next_url: '/', user: { mfa_enabled: false } });
    expect(refusal(await holding(server, after).post('/auth/mfa', { otp: '123456' }))).toBe('409 MFA_NOT_SET_UP');
  });

  it('has its seed and recovery codes in no table and no history', async () => {
    const { user, totp, signedIn } = await givenEnrolled();
    const history = await server.admin.ok.get(`/audit/entities/user/${user.id}/history`);
    const everything = (await wholeDatabase(server)) + JSON.stringify(history);
    expect(everything).toContain(user.email);
    const seed = Buffer.from(totp.secret.bytes);
    const [recovery] = signedIn.recovery_codes;
    const forms = [totp.secret.base32, seed.toString('hex'), seed.toString('base64url'), recovery.replaceAll('-', '')];
    for (const form of [...forms, recovery]) expect(everything.includes(form), form).toBe(false);
  });
});

it('OTP_LOCAL_ENABLED makes everyone enrol, whenever their token was issued', async ({ onTestFinished }) => {
  const earlier = (await attempt(server, ADMIN.email, ADMIN.password)).body;
  const { user } = await givenUser(server);
  const strict = await startServer({ ...server.env, OTP_LOCAL_ENABLED: 'true' });
  onTestFinished(() => strict.stop());
  expect((await holding(strict, earlier).get('/auth/me')).body.details).toEqual({ next_url: '/mfa/setup' });
  expect(refusal(await refresh(strict, earlier.refresh_token))).toBe('403 MFA_REQUIRED');

  const half = (await attempt(strict, user.email)).body;
  expect([half.next_url, half.refresh_token]).toEqual(['/mfa/setup', undefined]);
  const { signedIn } = await enrol(holding(strict, half));
  expect(await holding(strict, signedIn).ok.get('/auth/me')).toMatchObject({ mfa_enabled: true, mfa_provided: true });
});
