import { beforeAll, describe, expect, it } from 'vitest';
import { storeUser, storeUserWithAny } from '../../src/http/tenancy/guards.js';
import { refusal } from '../support/client.js';
import { givenStore } from '../support/fixtures.js';
import { expectRebuildToChangeNothing } from '../support/read-models.js';
import { useServer } from '../support/server.js';
import { givenMember, givenRole } from '../support/team.js';

const server = useServer();
let tenant;
let other;

beforeAll(async () => {
  [tenant, other] = [await givenStore(server), await givenStore(server)];
});

const pathOf = ({ membership }) => `/store/team/members/${membership.id}`;

describe('roles', () => {
  it('start as the five presets', async () => {
    const PRESETS = {
      manager: `dashboard:view products:view,create,edit,delete,import,export stock:view,edit,transfer
        orders:view,edit,cancel,refund customers:view,edit,export marketing:view,create,send
        reports:view,financial,export settings:view,theme imports:view,create,cancel`,
      staff: 'dashboard:view products:view,create,edit stock:view,edit orders:view,edit customers:view,edit',
      support: 'dashboard:view products:view orders:view,edit customers:view,edit',
      viewer: 'dashboard:view products:view stock:view orders:view customers:view reports:view',
      marketing: 'dashboard:view customers:view,export marketing:view,create,send reports:view',
    };
    const spelledOut = (text) =>
      text.split(/\s+/).flatMap((part) => {
        const [area, ...actions] = part.split(/[:,]/);
        return actions.map((action) => `${area}.${action}`);
      });
    expect((await other.owner.ok.get('/store/team/roles')).items).toMatchObject(
      Object.entries(PRESETS).map(([name, text]) => ({ name, is_preset: true, permissions: spelledOut(text) })),
    );
  });

  it('that are presets can be edited in one store, but neither renamed nor deleted', async () => {
    const support = await givenRole(tenant.owner, 'support');
    const path = `/store/team/roles/${support.id}`;
    const edited = await tenant.owner.ok.put(path, {
      ...support,
      permissions: ['audit.view', 'stock.view', 'audit.view'],
    });
    expect(edited).toMatchObject({ version: 2, permissions: ['stock.view', 'audit.view'] });
    expect((await givenRole(other.owner, 'support')).permissions).toEqual(support.permissions);
    expect(refusal(await tenant.owner.put(path, { name: 'Support' }))).toBe('409 ROLE_IS_PRESET');
    expect(refusal(await tenant.owner.delete(path))).toBe('409 ROLE_IS_PRESET');
  });

  it.each([
    [{ name: ' MANAGER ' }, '409 ROLE_ALREADY_EXISTS'],
    [{ name: 'Owner' }, '422 VALIDATION_ERROR'],
    [{ permissions: ['products.fly'] }, '422 VALIDATION_ERROR'],
    [{ permissions: ['team.invite'] }, '422 VALIDATION_ERROR'],
    [{ permissions: ['team.edit'] }, '422 VALIDATION_ERROR'],
    [{ permissions: ['team.remove'] }, '422 VALIDATION_ERROR'],
    [{ permissions: 7 }, '422 VALIDATION_ERROR'],
  ])('refuse %j', async (fields, expected) => {
    expect(refusal(await tenant.owner.post('/store/team/roles', { name: 'New', permissions: [], ...fields }))).toBe(
      expected,
    );
  });

  it('stay while a member has them, even a removed one, and then free their name', async () => {
    const member = await givenMember(server, tenant, ['products.view']);
    const path = `/store/team/roles/${member.role.id}`;
    await tenant.owner.ok.delete(pathOf(member));
    expect(refusal(await tenant.owner.delete(path))).toBe('409 ROLE_IN_USE');
    await tenant.owner.ok.put(`${pathOf(member)}/restore`);
    await tenant.owner.ok.put(pathOf(member), { role_id: (await givenRole(tenant.owner, 'viewer')).id });
    await tenant.owner.ok.delete(path);
    expect(refusal(await tenant.owner.get(path))).toBe('404 ROLE_NOT_FOUND');
    await tenant.owner.ok.post('/store/team/roles', { name: member.role.name, permissions: [] });
  });

  it('are never both deleted and given out in a race', async () => {
    const member = await givenMember(server, tenant, 'viewer');
    for (let round = 0; round < 8; round++) {
      const role = await givenRole(tenant.owner, []);
      const calls = [
        () => tenant.owner.delete(`/store/team/roles/${role.id}`),
        () => tenant.owner.put(pathOf(member), { role_id: role.id }),
      ];
      const responses = await Promise.all((round % 2 ? calls : calls.toReversed()).map((call) => call()));
      expect(responses.filter(({ status }) => status === 200)).toHaveLength(1);
    }
  });
});

describe('a member', () => {
  it('feels every change on its next request, with the token that it has', async () => {
    const member = await givenMember(server, tenant, ['products.view']);
    const outcome = async () => (await member.client.get('/store/products')).body.error_code ?? 'allowed';
    expect(await outcome()).toBe('allowed');

    await tenant.owner.ok.put(`/store/team/roles/${member.role.id}`, { permissions: [] });
    expect((await member.client.get('/store/products')).body).toMatchObject({
      error_code: 'INSUFFICIENT_STORE_PERMISSIONS',
      details: { required_permission: 'products.view', store_code: tenant.store.store_code },
    });
    const steps = [
      [pathOf(member), { role_id: (await givenRole(tenant.owner, 'viewer')).id }, 'allowed'],
      [pathOf(member), { is_active: false }, 'INACTIVE_STORE_MEMBERSHIP'],
      [pathOf(member), { is_active: true }, 'allowed'],
    ];
    for (const [path, body, expected] of steps) {
      await tenant.owner.ok.put(path, body);
      expect(await outcome()).toBe(expected);
    }
    expect((await tenant.owner.ok.delete(pathOf(member))).affected).toEqual({ memberships: 1 });
    expect(await outcome()).toBe('INACTIVE_STORE_MEMBERSHIP');
    await tenant.owner.ok.put(`${pathOf(member)}/restore`);
    expect(await outcome()).toBe('allowed');
  });

  it('of two stores has the rights of each, also when their requests share a query', async () => {
    const here = await givenMember(server, tenant, 'viewer');
    const there = await givenMember(server, other, 'marketing', here.user.email);
    const turns = [here, there, here, there, there, here];
    const answers = await Promise.all(turns.map(({ client }) => client.ok.get('/store/team/me/permissions')));
    expect(answers).toEqual(turns.map(({ role }) => ({ permissions: role.permissions })));
  });

  it('with team.view reads the team and the catalog in its language, and changes nothing', async () => {
    const member = await givenMember(server, tenant, ['team.view']);
    const { client, role } = member;
    await client.ok.put('/auth/me', { preferred_language: 'de' });
    const { categories } = await client.ok.get('/store/team/permissions/catalog');
    const permissions = categories.flatMap((category) => category.permissions);
    expect([categories.length, categories[1].label, permissions.length]).toEqual([11, 'Produkte', 36]);
    expect(permissions.filter((entry) => entry.is_owner_only).map(({ id }) => id)).toEqual([
      'team.invite',
      'team.edit',
      'team.remove',
    ]);
    expect((await client.ok.get(`/store/team/members?email=${member.user.email}`)).items).toEqual([member.membership]);

    for (const response of [
      await client.post('/store/team/invite', { email: 'friend@x.test', role_id: role.id }),
      await client.put(pathOf(member), { is_active: true }),
      await client.delete(pathOf(member)),
      await client.put(`${pathOf(member)}/restore`),
      await client.get('/store/team/members?only_deleted=true'),
      await client.post('/store/team/roles', { name: 'Mine', permissions: [] }),
      await client.put(`/store/team/roles/${role.id}`, { permissions: ['audit.view'] }),
      await client.delete(`/store/team/roles/${role.id}`),
    ]) {
      expect(refusal(response)).toBe('403 STORE_OWNER_ONLY');
    }
  });

  it('cannot be restored beside a second membership', async () => {
    const first = await givenMember(server, tenant, 'viewer');
    await tenant.owner.ok.delete(pathOf(first));
    await givenMember(server, tenant, 'staff', first.user.email);
    expect((await tenant.owner.put(`${pathOf(first)}/restore`)).body).toMatchObject({
      error_code: 'RESTORE_CONFLICT',
      details: { conflicts: [{ entity_type: 'membership', entity_id: first.membership.id, field: 'user_id' }] },
    });
  });

  it('goes with its store or its user, and comes back only when both are there', async () => {
    const own = await givenStore(server);
    const member = await givenMember(server, own, ['products.view']);
    const [store, user] = [`/admin/stores/${own.store.id}`, `/admin/users/${member.user.id}`];
    expect((await server.admin.ok.delete(store)).affected).toEqual({ stores: 1, memberships: 1 });
    expect(refusal(await member.client.get('/store/products'))).toBe('404 STORE_NOT_FOUND');
    expect(refusal(await server.admin.put(`/admin/store-roles/${member.role.id}`, {}))).toBe('404 STORE_NOT_FOUND');

    await server.admin.ok.delete(user);
    expect((await server.admin.ok.put(`${store}/restore?cascade=true`)).affected).toEqual({ stores: 1 });
    expect((await server.admin.ok.put(`${user}/restore?cascade=true`)).affected).toEqual({ users: 1, memberships: 1 });
    expect(await own.owner.ok.get(pathOf(member))).toEqual(member.membership);
    expect((await own.owner.ok.get('/store/team/roles')).total).toBe(6);
  });
});

it("one store's owner reaches no role or member of another by id", async () => {
  const [mine, theirs] = [await givenMember(server, tenant, 'viewer'), await givenMember(server, other, 'viewer')];
  const { owner } = tenant;
  const role = `/store/team/roles/${theirs.role.id}`;
  const roleCalls = [
    await owner.get(role),
    await owner.put(role, { permissions: [] }),
    await owner.delete(role),
    await owner.put(pathOf(mine), { role_id: theirs.role.id }),
    await owner.post('/store/team/invite', { email: 'new@x.test', role_id: theirs.role.id }),
  ];
  expect(new Set(roleCalls.map(refusal))).toEqual(new Set(['404 ROLE_NOT_FOUND']));
  const memberCalls = [
    await owner.get(pathOf(theirs)),
    await owner.put(pathOf(theirs), { is_active: false }),
    await owner.delete(pathOf(theirs)),
    await owner.put(`${pathOf(theirs)}/restore`),
  ];
  expect(new Set(memberCalls.map(refusal))).toEqual(new Set(['404 MEMBERSHIP_NOT_FOUND']));
  expect(await other.owner.ok.get(pathOf(theirs))).toEqual(theirs.membership);
});

it('a guard can ask for all or any of several permissions', async () => {
  const { client } = await givenMember(server, tenant, ['stock.view']);
  const request = { ctx: { ...server.services }, token: client.headers.authorization.split(' ')[1] };
  const missing = (guard) =>
    guard.authorize(request).then(
      () => 'nothing',
      (error) => error.details.required_permission,
    );
  expect(await missing(storeUser('stock.view', 'orders.view'))).toBe('orders.view');
  expect(await missing(storeUserWithAny('orders.view', 'stock.view'))).toBe('nothing');
  expect(await missing(storeUserWithAny('orders.view', 'stock.edit'))).toBe('orders.view');
});

it('a rebuild gives the same rows', () => expectRebuildToChangeNothing(server));
