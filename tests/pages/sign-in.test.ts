import { TOTP } from 'otpauth';
import { describe, expect, it } from 'vitest';
import { givenStore, givenUser, PASSWORD, unique } from '../support/fixtures.js';
import { mailedLink } from '../support/mailbox.js';
import { useServer } from '../support/server.js';
import { createVisitor, staffVisitor } from '../support/visitor.js';

const server = useServer({}, { workers: true });

/** Opens a mailed link twice, as a mail scanner and then its reader would. */
async function openMailed(visitor, address) {
  const { link, token } = await mailedLink(server, address);
  const { pathname, search } = new URL(link);
  await visitor.get(pathname + search);
  const { body } = await visitor.get(pathname + search);
  expect(body).toContain(`name="token" value="${token}"`);
  return { body, submit: (fields = {}) => visitor.post(pathname, { token, ...fields }) };
}

describe('the start', () => {
  it('depends on the role', async () => {
    const startOf = async (email) => (await (await staffVisitor(server, email, PASSWORD)).get('/')).location;
    const { store, ownerEmail, merchant } = await givenStore(server);
    expect(await startOf(ownerEmail)).toBe(`/store/${store.store_code}`);
    await server.admin.ok.post('/admin/stores', { merchant_id: merchant.id, name: 'Second', store_code: 'second' });
    expect(await startOf(ownerEmail)).toBe('/start');
    for (const [role, start] of Object.entries({ platform_admin: '/admin', auditor: '/audit', user: '/start' }))
      expect(await startOf((await givenUser(server, { role })).user.email)).toBe(start);
  });
});

describe('two-step sign-in', () => {
  const seedIn = ({ body }) => body.match(/<code>([A-Z2-7 ]+)<\/code>/)[1].replaceAll(' ', '');

  it('shows a seed only to the browser that asked for it, and holds back the next sign-in', async () => {
    const { user } = await givenUser(server);
    const other = await staffVisitor(server, user.email, PASSWORD);
    const othersSeed = seedIn(await other.get('/mfa/setup'));
    const visitor = await staffVisitor(server, user.email, PASSWORD);
    const secret = seedIn(await visitor.get('/mfa/setup'));
    expect(secret).not.toBe(othersSeed);
    expect(seedIn(await visitor.get('/mfa/setup'))).toBe(secret);
    const refused = await visitor.post('/mfa/setup', { otp: 'wrong' });
    expect([refused.status, seedIn(refused)]).toEqual([400, secret]);

    const { body } = await visitor.post('/mfa/setup', { otp: new TOTP({ secret }).generate() });
    const codes = [...body.matchAll(/<li>([\w-]+)<\/li>/g)].map(([, code]) => code);
    expect(codes).toHaveLength(10);
    expect((await other.get('/start')).location).toBe('/mfa?next=%2Fstart');
    expect((await other.get('/mfa/setup?replace=true')).location).toBe('/mfa');

    const { location } = await visitor.post('/login?next=/start', {
      email_or_username: user.email,
      password: PASSWORD,
    });
    expect(location).toBe('/mfa?next=%2Fstart');
    expect(visitor.cookies.has('staff_refresh')).toBe(false);
    expect((await visitor.post(location, { otp: codes[0] })).location).toBe('/start');
    expect((await visitor.get('/mfa/setup')).body).toContain('9 unused recovery codes');
  });
});

describe('a mailed link', () => {
  it('resets a password, once', async () => {
    const { user } = await givenUser(server);
    const visitor = createVisitor(server);
    await visitor.post('/forgot-password', { email: user.email });
    const { submit } = await openMailed(visitor, user.email);
    expect((await submit({ new_password: 'short' })).body).toMatch(/name="token" value="[^"].*new_password-error/);
    expect((await submit({ new_password: 'a newer password' })).location).toBe('/login');
    expect((await submit({ new_password: 'a third password' })).body).toContain('already used');
    await staffVisitor(server, user.email, 'a newer password');
  });

  it('confirms an address', async () => {
    const { client } = await givenUser(server);
    await client.ok.put('/auth/me/email', { email: 'moved@x.test', password: PASSWORD });
    const { submit } = await openMailed(createVisitor(server), 'moved@x.test');
    expect((await client.ok.get('/auth/me')).email).not.toBe('moved@x.test');
    await submit();
    expect((await client.ok.get('/auth/me')).email).toBe('moved@x.test');
  });

  it('admits a newcomer with a new password, and a user with its own', async () => {
    const { store, owner } = await givenStore(server);
    const [{ id: role_id }] = (await owner.ok.get('/store/team/roles')).items;
    const invited = async (email) => {
      await owner.ok.post('/store/team/invite', { email, role_id });
      return openMailed(createVisitor(server), email);
    };
    const signIn = `/login?next=%2Fstore%2F${store.store_code}`;

    const newcomer = await invited(`${unique('new')}@x.test`);
    expect(newcomer.body).toContain('New password');
    expect((await newcomer.submit({ password: PASSWORD, first_name: '' })).location).toBe(signIn);
    expect((await newcomer.submit({ password: PASSWORD })).body).toContain('This invitation is not open');

    const known = await invited((await givenUser(server)).user.email);
    expect((await known.submit({ password: 'not the password' })).body).toContain('password-error');
    expect((await known.submit({ password: PASSWORD })).location).toBe(signIn);
  });
});
