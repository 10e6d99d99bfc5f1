import { SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, it } from 'vitest';
import { refusal } from '../support/client.js';
import { givenStore, givenUser, PASSWORD, unique } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { givenMember, givenPlatform } from '../support/team.js';
import { attempt, claimsOf, eventsOf, holding, refresh, times, travel } from './support.js';

const server = useServer();
const DAY = 86_400_000;

async function givenSession(fields = {}) {
  const user = await server.admin.ok.post('/admin/users', {
    email: `${unique('user')}@x.test`,
    password: PASSWORD,
    ...fields,
  });
  return (await attempt(server, user.email)).body;
}

describe('a sign-in', () => {
  it('answers with tokens and the user, and is an event', async () => {
    const session = await givenSession({ username: 'cleo' });
    const { id, email } = session.user;
    expect(session).toMatchObject({ token_type: 'bearer', expires_in: 1800, next_url: '/' });
    expect(JSON.stringify(session.user)).not.toMatch(/hash|seed|epoch/);
    expect(claimsOf(session)).toMatchObject({
      sub: id,
      iss: 'retrace',
      type: 'user',
      role: 'user',
      username: 'cleo',
      email,
      mfa_provided: false,
    });
    expect((await eventsOf(server, id, 'UserSignedIn')).map((event) => event.actor.id)).toEqual([id]);
  });

  it.each([
    [{ password: 'x' }, 'username'],
    [{ grant_type: 'refresh_token' }, 'refresh_token'],
    [{ grant_type: 'client_credentials' }, 'grant_type'],
  ])('with %j names the field at fault', async (form, field) => {
    const { body } = await server.anonymous.post('/auth/token', new URLSearchParams(form));
    expect(body.details.errors.map((error) => error.field)).toEqual([field]);
  });

  it('as an admin is for admins and auditors', async () => {
    const statuses = {};
    for (const role of ['platform_admin', 'auditor', 'merchant_owner']) {
      const { email } = await server.admin.ok.post('/admin/users', {
        email: `${role}@x.test`,
        password: PASSWORD,
        role,
      });
      const credentials = { email_or_username: email, password: PASSWORD };
      statuses[role] = (await server.anonymous.post('/admin/auth/login', credentials)).body.error_code;
    }
    expect(statuses).toEqual({ platform_admin: undefined, auditor: undefined, merchant_owner: 'ADMIN_REQUIRED' });
  });
});

describe('an access token', () => {
  it('expires, also once its signature is remembered', async () => {
    const client = holding(server, await givenSession());
    await client.ok.get('/auth/me');
    travel(31 * 60_000);
    expect(refusal(await client.get('/auth/me'))).toBe('401 TOKEN_EXPIRED');
  });

  it('is not a refresh token, unsigned, or signed with another key', async () => {
    const session = await givenSession();
    const claims = claimsOf(session);
    const foreign = await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.alloc(32));
    for (const token of [session.refresh_token, new UnsecuredJWT(claims).encode(), foreign, 'a.b.c']) {
      expect(refusal(await server.anonymous.as(token).get('/auth/me'))).toBe('401 INVALID_TOKEN');
    }
    expect(refusal(await refresh(server, session.access_token))).toBe('401 INVALID_TOKEN');
  });
});

describe('a refresh token', () => {
  it('rotates, and its reuse ends its family but no other', async () => {
    const first = await givenSession();
    const other = (await attempt(server, first.user.email)).body;
    const second = (await refresh(server, first.refresh_token)).body;
    const third = (await refresh(server, second.refresh_token)).body;
    await holding(server, third).ok.get('/auth/me');

    expect(refusal(await refresh(server, first.refresh_token))).toBe('401 INVALID_TOKEN');
    expect(refusal(await refresh(server, third.refresh_token))).toBe('401 INVALID_TOKEN');
    expect((await refresh(server, other.refresh_token)).status).toBe(200);
  });

  it('works once in a race, which ends its family', async () => {
    const { refresh_token } = await givenSession();
    const winners = (await times(6, () => refresh(server, refresh_token))).filter(({ status }) => status === 200);
    expect(winners).toHaveLength(1);
    expect(refusal(await refresh(server, winners[0].body.refresh_token))).toBe('401 INVALID_TOKEN');
  });

  it('lasts 30 days', async () => {
    const { refresh_token } = await givenSession();
    travel(29 * DAY);
    const next = (await refresh(server, refresh_token)).body;
    travel(31 * DAY);
    expect(refusal(await refresh(server, next.refresh_token))).toBe('401 TOKEN_EXPIRED');
  });

  it('carries the current role, and dies with a logout', async () => {
    const session = await givenSession({ role: 'super_admin' });
    await server.admin.ok.put(`/admin/users/${session.user.id}`, { role: 'user' });
    const next = (await refresh(server, session.refresh_token)).body;
    expect(claimsOf(next).role).toBe('user');
    await holding(server, next).ok.post('/auth/logout');
    expect(refusal(await refresh(server, next.refresh_token))).toBe('401 INVALID_TOKEN');
  });
});

describe('a logout', () => {
  it('happens again under an Idempotency-Key that was used before', async () => {
    const first = await givenSession();
    await holding(server, first).ok.post('/auth/logout', undefined, { 'idempotency-key': 'k' });
    const second = holding(server, (await attempt(server, first.user.email)).body);
    await second.ok.post('/auth/logout', undefined, { 'idempotency-key': 'k' });
    expect((await second.get('/auth/me')).status).toBe(401);
  });
});

describe('selecting a platform', () => {
  const codes = async (client) => (await client.ok.get('/admin/stores')).items.map((store) => store.store_code);

  it('narrows admin routes and stores to it, for as long as the admin has it', async () => {
    const [north, south, west] = await times(3, () => givenPlatform(server));
    const [inNorth, inSouth] = await times(2, (n) => givenStore(server, { platform_ids: [[north, south][n].id] }));
    const session = await givenSession({ role: 'platform_admin', platform_ids: [north.id, south.id] });
    const whole = holding(server, session);
    expect(claimsOf(session).accessible_platforms).toEqual([north.id, south.id]);
    expect(refusal(await whole.post('/admin/auth/select-platform', { platform_id: west.id }))).toBe(
      '404 PLATFORM_NOT_FOUND',
    );

    travel(60_000);
    const selected = await whole.ok.post('/admin/auth/select-platform', { platform_id: north.id });
    const narrow = holding(server, selected);
    const kept = { platform_id: north.id, platform_code: north.code, exp: claimsOf(session).exp };
    expect(claimsOf(selected)).toMatchObject(kept);
    expect(selected).not.toHaveProperty('refresh_token');
    expect(await codes(whole)).toHaveLength(2);
    expect(await codes(narrow)).toEqual([inNorth.store.store_code]);
    expect((await narrow.ok.get('/admin/auth/accessible-platforms')).total).toBe(2);

    const enter = ({ store }) => narrow.post('/store/auth/switch', { store_code: store.store_code });
    expect(refusal(await enter(inSouth))).toBe('404 STORE_NOT_FOUND');
    const entered = (await enter(inNorth)).body;
    expect(claimsOf(entered)).toMatchObject({ ...kept, type: 'store', store_role: 'owner' });
    const product = { sku: 'A', name: 'A mug', price_cents: 1 };
    expect((await holding(server, entered).ok.post('/store/products', product)).created_by).toBe(session.user.id);

    await server.admin.ok.put(`/admin/users/${session.user.id}`, { platform_ids: [south.id] });
    expect(await codes(narrow)).toEqual([]);
    expect((await holding(server, entered).get('/store/products')).status).toBeGreaterThanOrEqual(403);
  });

  it('needs live platforms, though one that is deleted later blocks no edit', async () => {
    const gone = await givenPlatform(server);
    const session = await givenSession({ role: 'platform_admin', platform_ids: [gone.id] });
    const { user } = session;
    await server.admin.ok.delete(`/admin/platforms/${gone.id}`);
    expect((await holding(server, session).ok.get('/auth/me')).accessible_platforms).toEqual([]);
    const refused = await server.admin.post('/admin/users', { email: 'late@x.test', platform_ids: [gone.id] });
    expect([refused.status, refused.body.details.errors[0].field]).toEqual([422, 'platform_ids']);
    expect((await server.admin.ok.put(`/admin/users/${user.id}`, { ...user, first_name: 'Pia' })).version).toBe(2);
    expect((await server.admin.post('/admin/auth/select-platform', { platform_id: gone.id })).status).toBe(404);
  });
});

describe('entering a store', () => {
  it('needs its code only from someone with several, and keeps it over a refresh', async () => {
    const { merchant, store, ownerEmail } = await givenStore(server);
    const enter = (more = {}) =>
      server.anonymous.post('/store/auth/login', { email_or_username: ownerEmail, password: PASSWORD, ...more });
    const session = (await enter()).body;
    expect(session.user.role).toBe('merchant_owner');
    const inStore = { type: 'store', store_id: store.id, store_code: store.store_code, store_role: 'owner' };
    expect(claimsOf((await refresh(server, session.refresh_token)).body)).toMatchObject(inStore);

    await server.admin.ok.post('/admin/stores', { merchant_id: merchant.id, store_code: 'second', name: 'Second' });
    expect((await enter()).body.details.errors[0].field).toBe('store_code');
    expect(claimsOf((await enter({ store_code: ' SECOND ' })).body).store_code).toBe('second');
  });

  it('is open to a member for as long as it is active, by password and by refresh token', async () => {
    const shop = await givenStore(server);
    const { user, membership } = await givenMember(server, shop, 'viewer');
    expect(user).toMatchObject({ role: 'store_member', is_email_verified: true });
    const enter = () =>
      server.anonymous.post('/store/auth/login', { email_or_username: user.email, password: PASSWORD });
    const session = (await enter()).body;
    expect(claimsOf(session).store_role).toBe('viewer');

    await shop.owner.ok.put(`/store/team/members/${membership.id}`, { is_active: false });
    expect(refusal(await enter())).toBe('403 INACTIVE_STORE_MEMBERSHIP');
    expect(refusal(await refresh(server, session.refresh_token))).toBe('403 INACTIVE_STORE_MEMBERSHIP');
    expect(await holding(server, session).ok.get('/auth/me')).toMatchObject({ store_id: null, permissions: [] });
  });

  it('shows in /auth/me, whose answer can be sent back without granting anything', async () => {
    const { store, owner } = await givenStore(server);
    const me = await owner.ok.get('/auth/me');
    expect(me).toMatchObject({ store_id: store.id, store_role: 'owner', accessible_platforms: [], platform_id: null });
    expect(me.permissions).toContain('team.invite');
    const sent = { ...me, first_name: 'Olga', role: 'super_admin', email: 'other@x.test' };
    expect(await owner.ok.put('/auth/me', sent)).toMatchObject({ first_name: 'Olga', role: me.role, email: me.email });

    const { client: stranger } = await givenUser(server);
    expect(refusal(await stranger.post('/store/auth/switch', { store_code: store.store_code }))).toBe(
      '404 STORE_NOT_FOUND',
    );
  });
});
