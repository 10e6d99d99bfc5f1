import { beforeAll, describe, expect, it } from 'vitest';
import { refusal, signIn } from '../support/client.js';
import { givenStore, givenUser, PASSWORD, signInToStore, unique } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { givenPlatform, givenPlatformAdmin } from '../support/team.js';

const server = useServer();
const OUTSIDE = '403 OUTSIDE_PLATFORM_SCOPE';
let ours;
let theirs;

beforeAll(async () => {
  [ours, theirs] = [await givenPlatformAdmin(server), await givenPlatformAdmin(server)];
});

const newMerchant = (fields = {}) => ({
  name: unique('Merchant'),
  owner_email: `${unique('owner')}@x.test`,
  ...fields,
});
const newStore = (merchant, fields = {}) => ({
  merchant_id: merchant.id,
  name: 'Store',
  store_code: unique('store'),
  ...fields,
});
const idsOf = async (client, path) => (await client.ok.get(path)).items.map(({ id }) => id);

async function givenTenantOf(client, fields = {}) {
  const merchant = await client.ok.post('/admin/merchants', newMerchant(fields));
  const store = await client.ok.post('/admin/stores', newStore(merchant));
  return { merchant, store, merchantPath: `/admin/merchants/${merchant.id}`, storePath: `/admin/stores/${store.id}` };
}

describe('a platform', () => {
  it('is written by super admins, and read by its own admins', async () => {
    const path = `/admin/platforms/${ours.platform.id}`;
    expect(await idsOf(ours.client, '/admin/platforms')).toEqual([ours.platform.id]);
    expect(await ours.client.ok.get(path)).toEqual(ours.platform);
    expect(refusal(await theirs.client.get(path))).toBe('404 PLATFORM_NOT_FOUND');
    const writes = [
      await ours.client.post('/admin/platforms', { code: 'mine', name: 'Mine' }),
      await ours.client.put(path, { name: 'Mine' }),
      await ours.client.delete(path),
    ];
    expect(writes.map(refusal)).toEqual(Array(3).fill('403 ADMIN_REQUIRED'));
    expect(refusal(await server.admin.put(path, { code: theirs.platform.code.toUpperCase() }))).toBe(
      '409 PLATFORM_ALREADY_EXISTS',
    );
  });

  it('cannot be deleted while it has stores, and must be back before they are', async () => {
    const { platform, client } = await givenPlatformAdmin(server);
    const path = `/admin/platforms/${platform.id}`;
    const { merchant, store, storePath } = await givenTenantOf(client);
    for (const query of ['', '?dry_run=true']) {
      expect(refusal(await server.admin.delete(path + query))).toBe('409 PLATFORM_HAS_STORES');
    }
    await server.admin.ok.delete(storePath);
    await server.admin.ok.delete(path);
    expect(await idsOf(client, '/admin/merchants')).toEqual([]);
    expect((await server.admin.ok.post('/admin/stores', newStore(merchant))).platform_ids).toEqual([]);
    expect((await server.admin.put(`${storePath}/restore`)).body.details.conflicts).toEqual([
      { entity_type: 'store', entity_id: store.id, field: 'platform_ids' },
    ]);
    await server.admin.ok.put(`${path}/restore`);
    await client.ok.put(`${storePath}/restore`);
  });

  it('is never both deleted and given a store in a race', async () => {
    const merchant = await server.admin.ok.post('/admin/merchants', newMerchant());
    for (let round = 0; round < 6; round++) {
      const { id } = await givenPlatform(server);
      const calls = [
        () => server.admin.delete(`/admin/platforms/${id}`),
        () => server.admin.post('/admin/stores', newStore(merchant, { platform_ids: [id] })),
      ];
      const responses = await Promise.all((round % 2 ? calls : calls.toReversed()).map((call) => call()));
      expect(responses.filter(({ status }) => status < 300)).toHaveLength(1);
    }
  });
});

describe('a platform admin', () => {
  it("makes merchants and stores in its platforms, and never knows an owner's password", async () => {
    const { merchant, store } = await givenTenantOf(ours.client, {
      owner_email: 'new@x.test',
      owner_password: PASSWORD,
    });
    expect([merchant.platform_ids, store.platform_ids]).toEqual([[ours.platform.id], [ours.platform.id]]);
    const login = { email_or_username: 'new@x.test', password: PASSWORD };
    expect(refusal(await server.anonymous.post('/store/auth/login', login))).toBe('401 INVALID_CREDENTIALS');

    for (const [platform_ids, expected] of [
      [[ours.platform.id, theirs.platform.id], OUTSIDE],
      [[], '422 VALIDATION_ERROR'],
    ]) {
      expect(refusal(await ours.client.post('/admin/merchants', newMerchant({ platform_ids })))).toBe(expected);
      expect(refusal(await ours.client.post('/admin/stores', newStore(merchant, { platform_ids })))).toBe(expected);
    }
  });

  it('finds nothing of another platform, by id, in lists, totals or the trash', async () => {
    const { client } = await givenPlatformAdmin(server);
    const { merchant, store, merchantPath, storePath } = await givenTenantOf(theirs.client);
    const [role] = await idsOf(theirs.client, `/admin/store-roles?store_id=${store.id}`);
    const responses = [
      await client.post('/admin/stores', newStore(merchant)),
      await client.get(`${storePath}/theme`),
      await client.put(`${storePath}/theme/preset`, { preset_name: 'nature' }),
      await client.post(`${storePath}/domains`, { domain: 'x.example' }),
      await client.get(`/admin/store-roles?store_id=${store.id}`),
      await client.post(`/admin/store-roles?store_id=${store.id}`, { name: 'x', permissions: [] }),
      await client.put(`/admin/store-roles/${role}`, { permissions: [] }),
      await client.delete(`/admin/store-roles/${role}?store_id=${store.id}`),
    ];
    for (const path of [storePath, merchantPath]) {
      responses.push(await client.get(path), await client.put(path, { name: 'x' }));
      responses.push(await client.delete(`${path}?dry_run=true`), await client.delete(path));
      await theirs.client.ok.delete(path);
      responses.push(
        await client.get(`${path}?include_deleted=true`),
        await client.put(`${path}/restore?cascade=true`),
      );
    }
    expect(responses.map(({ status }) => status)).toEqual(Array(20).fill(404));
    for (const list of ['/admin/stores', '/admin/merchants']) {
      for (const query of [
        '',
        'include_deleted=true&offset=1',
        'only_deleted=true',
        `platform_id=${theirs.platform.id}`,
      ]) {
        expect(await client.ok.get(`${list}?${query}`)).toMatchObject({ items: [], total: 0 });
      }
    }
    expect(await idsOf(theirs.client, '/admin/stores?only_deleted=true')).toEqual([store.id]);
  });

  it('changes, deletes or restores a merchant only when all its stores are in scope', async () => {
    const { merchant, merchantPath, store } = await givenTenantOf(ours.client);
    const foreign = await server.admin.ok.post(
      '/admin/stores',
      newStore(merchant, { platform_ids: [theirs.platform.id] }),
    );
    expect(await idsOf(ours.client, `/admin/stores?merchant_id=${merchant.id}`)).toEqual([store.id]);
    for (const { client } of [ours, theirs]) {
      await client.ok.get(merchantPath);
      const responses = [
        await client.put(merchantPath, { name: 'x' }),
        await client.delete(`${merchantPath}?dry_run=true`),
        await client.delete(merchantPath),
      ];
      expect(responses.map(refusal)).toEqual(Array(3).fill(OUTSIDE));
    }
    await server.admin.ok.delete(merchantPath);
    expect(refusal(await ours.client.put(`${merchantPath}/restore`))).toBe(OUTSIDE);
    await server.admin.ok.put(`${merchantPath}/restore`);
    expect(refusal(await ours.client.put(`${merchantPath}/restore?cascade=true`))).toBe(OUTSIDE);
    await server.admin.ok.put(`${merchantPath}/restore?cascade=true`);

    const { deletion_id } = await theirs.client.ok.delete(`/admin/stores/${foreign.id}`);
    await ours.client.ok.delete(merchantPath);
    expect(refusal(await ours.client.put(`${merchantPath}/restore?cascade=true&deletion_id=${deletion_id}`))).toBe(
      OUTSIDE,
    );
    expect((await ours.client.ok.put(`${merchantPath}/restore?cascade=true`)).affected).toEqual({
      merchants: 1,
      stores: 1,
    });
  });

  it('adds and removes only its own platforms, and changes no owner', async () => {
    const both = [ours.platform.id, theirs.platform.id];
    const { merchant, merchantPath, storePath } = await givenTenantOf(server.admin, { platform_ids: both });
    expect(await ours.client.ok.put(merchantPath, { ...merchant, platform_ids: both.toReversed() })).toEqual(merchant);
    for (const owner of [
      { owner_user_id: ours.user.id },
      { owner_email: ours.user.email },
      { owner_email: 'no@x.test' },
    ]) {
      expect(refusal(await ours.client.put(merchantPath, owner))).toBe('403 ADMIN_REQUIRED');
    }
    for (const path of [merchantPath, storePath]) {
      expect(refusal(await ours.client.put(path, { platform_ids: [ours.platform.id] }))).toBe(OUTSIDE);
      await ours.client.ok.put(path, { platform_ids: [theirs.platform.id] });
      expect(refusal(await theirs.client.put(path, { platform_ids: both }))).toBe(OUTSIDE);
      expect(refusal(await server.admin.put(path, { platform_ids: [merchant.id] }))).toBe('422 VALIDATION_ERROR');
    }
    expect(refusal(await ours.client.get(merchantPath))).toBe('404 MERCHANT_NOT_FOUND');
  });

  it("has an owner's rights in a store, for as long as that is in its scope", async () => {
    const { store, storePath } = await givenTenantOf(ours.client);
    const inStore = await signInToStore(server, ours.user.email, store.store_code);
    const role = await inStore.ok.post('/store/team/roles', { name: 'Packer', permissions: [] });
    expect(role.created_by).toBe(ours.user.id);
    await ours.client.ok.put(`/admin/store-roles/${role.id}?store_id=${store.id}`, { permissions: ['stock.view'] });
    await ours.client.ok.delete(`/admin/store-roles/${role.id}`);
    expect((await ours.client.ok.get('/admin/store-roles/permissions/catalog')).categories).toHaveLength(11);
    expect(refusal(await ours.client.get('/admin/store-roles'))).toBe('422 VALIDATION_ERROR');

    await server.admin.ok.put(storePath, { platform_ids: [theirs.platform.id] });
    expect((await inStore.get('/store/products')).status).toBe(403);
  });
});

it("a token that selects a platform narrows a super admin's reach to it", async () => {
  const [inside, outside] = [await givenTenantOf(ours.client), await givenTenantOf(theirs.client)];
  const { access_token } = await server.admin.ok.post('/admin/auth/select-platform', { platform_id: ours.platform.id });
  const narrowed = server.admin.as(access_token);
  expect(await idsOf(narrowed, '/admin/stores')).toEqual(await idsOf(ours.client, '/admin/stores'));
  await narrowed.ok.put(inside.merchantPath, { owner_user_id: outside.merchant.owner_user_id });
  expect(refusal(await narrowed.delete(outside.storePath))).toBe('404 STORE_NOT_FOUND');
  expect(refusal(await narrowed.put(`/admin/platforms/${theirs.platform.id}`, {}))).toBe('404 PLATFORM_NOT_FOUND');
});

describe('an owner', () => {
  it('reads its merchant and live stores, naming the merchant once it has several', async () => {
    const { merchant, store, ownerEmail, owner } = await givenStore(server);
    const gone = await server.admin.ok.post('/admin/stores', newStore(merchant));
    await server.admin.ok.delete(`/admin/stores/${gone.id}`);
    expect(await owner.ok.get('/merchant')).toEqual(merchant);
    expect(await idsOf(owner, '/merchant/stores')).toEqual([store.id]);

    const second = await givenTenantOf(server.admin, { owner_email: ownerEmail });
    expect((await owner.get('/merchant')).body.details.errors).toMatchObject([{ field: 'merchant_id' }]);
    expect(await idsOf(owner, `/merchant/stores?merchant_id=${second.merchant.id}`)).toEqual([second.store.id]);
    const foreign = await givenTenantOf(server.admin);
    expect(refusal(await owner.get(`/merchant/stores?merchant_id=${foreign.merchant.id}`))).toBe(
      '404 MERCHANT_NOT_FOUND',
    );
    expect(refusal(await ours.client.get('/merchant'))).toBe('403 MERCHANT_OWNER_ONLY');
  });

  it('keeps its admin role and password when a merchant is made for it or handed to it', async () => {
    const { user } = await givenUser(server, { role: 'super_admin' });
    const owner = { owner_email: user.email, owner_password: 'another password' };
    await ours.client.ok.post('/admin/merchants', newMerchant(owner));
    const { merchantPath } = await givenTenantOf(server.admin);
    expect((await server.admin.ok.put(merchantPath, owner)).owner_user_id).toBe(user.id);
    expect(await (await signIn(server.anonymous, user.email, PASSWORD)).ok.get('/auth/me')).toMatchObject({
      role: 'super_admin',
    });
  });

  it('is never an auditor, and must be there for its merchant to be restored', async () => {
    const { merchant, merchantPath } = await givenTenantOf(server.admin);
    const user = `/admin/users/${merchant.owner_user_id}`;
    const conflicts = async () => (await server.admin.put(`${merchantPath}/restore`)).body.details?.conflicts;
    const blamed = [{ entity_type: 'merchant', entity_id: merchant.id, field: 'owner_user_id' }];
    await server.admin.ok.delete(merchantPath);
    const { email } = await server.admin.ok.put(user, { role: 'auditor' });
    expect(await conflicts()).toEqual(blamed);
    expect(refusal(await server.admin.post('/admin/merchants', newMerchant({ owner_email: email })))).toBe(
      '422 VALIDATION_ERROR',
    );
    await server.admin.ok.put(user, { role: 'user' });
    await server.admin.ok.delete(user);
    expect(await conflicts()).toEqual(blamed);
    await server.admin.ok.put(`${user}/restore`);
    await server.admin.ok.put(`${merchantPath}/restore`);
  });
});
