import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { refusal } from '../support/client.js';
import { ADDRESS, givenCustomer, orderOf } from '../support/customers.js';
import { givenAssessment, givenProduct, givenStore, givenUser } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { givenMember, givenPlatformAdmin } from '../support/team.js';
import { givenManyEvents } from './support.js';

const server = useServer();
let ours;
let theirs;
let platformAdmin;
let product;
let foreign;
let customer;
let member;

beforeAll(async () => {
  const { platform, client } = await givenPlatformAdmin(server);
  platformAdmin = client;
  ours = await givenStore(server, { platform_ids: [platform.id] });
  theirs = await givenStore(server);
  product = await givenProduct(ours.owner, { stock: 5 });
  foreign = await givenProduct(theirs.owner);
  const shopper = await givenCustomer(server, ours);
  customer = shopper.customer;
  await shopper.client.ok.post('/shop/orders', { ...orderOf([product, 1]), shipping_address: ADDRESS });
  await ours.owner.ok.post('/store/stock/adjust', { product_id: product.id, delta: 1 });
  member = await givenMember(server, ours, ['audit.view', 'products.view']);
  await server.admin.ok.post('/admin/webhooks', {
    url: server.anonymous.origin,
    event_types: ['*'],
    store_id: ours.store.id,
    is_active: false,
  });
});

const distinct = ({ items }, field) => [...new Set(items.map((item) => item[field]))].sort();
const typesIn = async (client, path) => (await client.ok.get(path)).items.map((event) => event.type);

async function expectHidden(client, prefix, refs) {
  for (const [type, id] of refs) {
    for (const view of ['history', 'state']) {
      expect(refusal(await client.get(`${prefix}/entities/${type}/${id}/${view}`))).toBe(
        `404 ${type.toUpperCase()}_NOT_FOUND`,
      );
    }
    expect((await client.ok.get(`${prefix}/events?entity_id=${id}`)).items).toEqual([]);
  }
}

describe('a store member', () => {
  it('sees the areas that it may view, of its own store', async () => {
    const { client } = member;
    expect(await typesIn(client, '/store/audit/events')).toEqual(['ProductCreated']);
    expect(await client.ok.get(`/store/audit/entities/product/${product.id}/history`)).toMatchObject({
      total: 1,
      items: [{ type: 'ProductCreated' }],
    });
    expect(await client.ok.get(`/store/audit/entities/product/${product.id}/state`)).toMatchObject({ stock: 5 });
    expect(parse((await client.get('/store/audit/events?format=csv')).bytes, { bom: true })).toHaveLength(2);
    await expectHidden(client, '/store/audit', [
      ['customer', customer.id],
      ['product', foreign.id],
      ['user', member.user.id],
      ['store', ours.store.id],
    ]);
  });

  it('sees more with more permissions, and nothing without audit.view', async () => {
    const history = `/store/audit/entities/product/${product.id}/history`;
    const allow = (permissions) => ours.owner.ok.put(`/store/team/roles/${member.role.id}`, { permissions });
    await allow(['audit.view', 'products.view', 'stock.view', 'orders.view']);
    expect(await typesIn(member.client, history)).toEqual(['ProductCreated', 'OrderPlaced', 'StockAdjusted']);
    await allow(['products.view']);
    expect(refusal(await member.client.get(history))).toBe('403 INSUFFICIENT_STORE_PERMISSIONS');
    expect(refusal(await ours.owner.get('/audit/events'))).toBe('403 ADMIN_REQUIRED');
  });
});

describe('a platform admin', () => {
  it("sees its platforms' stores and nothing else", async () => {
    const page = await platformAdmin.ok.get('/audit/events');
    expect(distinct(page, 'store_id')).toEqual([ours.store.id]);
    expect(distinct(page, 'entity_type')).toEqual(['customer', 'membership', 'order', 'product', 'role', 'store']);
    await expectHidden(platformAdmin, '/audit', [
      ['product', foreign.id],
      ['user', member.user.id],
      ['merchant', theirs.merchant.id],
    ]);
    for (const path of ['export', 'checkpoint', `access?store_id=${ours.store.id}`]) {
      expect(refusal(await platformAdmin.get(`/audit/${path}`))).toBe('403 ADMIN_REQUIRED');
    }
  });

  it("sees a merchant's deletion in a history and among the deletions, but never a user's", async () => {
    const ofUser = await server.admin.ok.delete(`/admin/users/${member.user.id}`);
    const history = `/entities/membership/${member.membership.id}/history`;
    expect(await typesIn(server.admin, `/audit${history}`)).toContain('UserDeleted');
    expect(await typesIn(platformAdmin, `/audit${history}`)).toEqual(['MemberInvited', 'MemberJoined']);
    expect(await typesIn(ours.owner, `/store/audit${history}`)).toEqual(['MemberInvited', 'MemberJoined']);

    const elsewhere = await server.admin.ok.delete(`/admin/merchants/${theirs.merchant.id}`);
    const ofMerchant = await server.admin.ok.delete(`/admin/merchants/${ours.merchant.id}`);
    expect(await typesIn(platformAdmin, `/audit/entities/product/${product.id}/history`)).toContain('MerchantDeleted');
    expect(distinct(await platformAdmin.ok.get('/admin/deletions'), 'id')).toEqual([ofMerchant.deletion_id]);
    for (const { deletion_id } of [ofUser, elsewhere]) {
      expect(refusal(await platformAdmin.get(`/admin/deletions/${deletion_id}`))).toBe('404 DELETION_NOT_FOUND');
    }
  });
});

describe('events', () => {
  it('are filtered by each parameter', async () => {
    const { items: all } = await server.admin.ok.get('/audit/events?limit=1000');
    const { entity_id, actor, recorded_at } = all.find((event) => event.type === 'OrderPlaced');
    const filters = {
      'entity_type=order&entity_type=role': (event) => ['order', 'role'].includes(event.entity_type),
      'type=ProductCreated': (event) => event.type === 'ProductCreated',
      [`entity_id=${entity_id}`]: (event) => event.entity_id === entity_id,
      [`actor_id=${actor.id}`]: (event) => event.actor?.id === actor.id,
      [`store_id=${theirs.store.id}`]: (event) => event.store_id === theirs.store.id,
      [`from=${recorded_at}`]: (event) => event.recorded_at >= recorded_at,
      [`to=${recorded_at}`]: (event) => event.recorded_at <= recorded_at,
    };
    for (const [filter, matches] of Object.entries(filters)) {
      expect((await server.admin.ok.get(`/audit/events?limit=1000&${filter}`)).items, filter).toEqual(
        all.filter(matches),
      );
    }
  });

  it('come as CSV: every match in either order, or one page', async () => {
    const { store } = await givenStore(server);
    await givenManyEvents(server, store, 520);
    async function positions(query) {
      const { bytes } = await server.admin.get(`/audit/events?store_id=${store.id}&type=ProductCreated${query}`, {
        accept: 'text/csv',
      });
      return parse(bytes, { bom: true, columns: true }).map((row) => Number(row.position));
    }
    const all = await positions('');
    expect(all).toEqual(Array.from({ length: 520 }, (_, index) => all[0] + index));
    expect(await positions('&before=999999')).toEqual(all.toReversed());
    expect(await positions(`&after=${all[0]}&limit=2`)).toEqual(all.slice(1, 3));
  });

  it('still name what has been removed', async () => {
    const { owner } = await givenStore(server);
    const { id } = await owner.ok.post('/store/team/roles', { name: 'Packers', permissions: [] });
    await owner.ok.delete(`/store/team/roles/${id}`);
    expect((await owner.ok.get(`/store/audit/entities/role/${id}/history`)).items).toMatchObject([
      { summary: expect.stringContaining('Role “Packers” was created') },
      {
        summary: expect.stringContaining('Role “Packers” was removed'),
        changes: { name: { from: 'Packers', to: null } },
      },
    ]);
  });
});

describe('access', () => {
  const now = async () => (await server.admin.ok.get('/audit/checkpoint')).position;

  async function accessOf(userId, place, moments) {
    const pages = await Promise.all(moments.map((at) => server.admin.ok.get(`/audit/access?${place}&at=${at}`)));
    return pages.map(({ items }) => items.find((item) => item.user_id === userId) ?? null);
  }

  it('to a store is told as it was at each moment', async () => {
    const shop = await givenStore(server);
    const { user: demoted } = await givenUser(server, { role: 'super_admin' });
    const moments = [await now()];
    const { user, role, membership } = await givenMember(server, shop, ['orders.view']);
    moments.push(await now());
    for (const step of [
      () => shop.owner.put(`/store/team/roles/${role.id}`, { name: 'Renamed', permissions: ['stock.view'] }),
      () => server.admin.put(`/admin/users/${demoted.id}`, { role: 'user' }),
      () => shop.owner.put(`/store/team/members/${membership.id}`, { is_active: false }),
      () => server.admin.delete(`/admin/stores/${shop.store.id}`),
    ]) {
      moments.push((await step()).position);
    }

    const place = `store_id=${shop.store.id}`;
    const renamed = { role: 'Renamed', permissions: ['stock.view'] };
    const first = { role: role.name, through: 'membership', permissions: ['orders.view'], email: user.email };
    expect(await accessOf(user.id, place, moments)).toMatchObject([null, first, renamed, renamed, null, null]);
    expect(await accessOf(demoted.id, place, moments)).toMatchObject([
      ...Array(3).fill({ through: 'admin' }),
      null,
      null,
      null,
    ]);
    const owner = { role: 'owner', through: 'ownership' };
    expect(await accessOf(shop.merchant.owner_user_id, place, moments)).toMatchObject([...Array(5).fill(owner), null]);
    expect(refusal(await server.admin.get(`/audit/access?${place}&at=1`))).toBe('404 STORE_NOT_FOUND');
    expect(refusal(await server.admin.get('/audit/access'))).toBe('422 VALIDATION_ERROR');
  });

  it('to an assessment is too', async () => {
    const { id } = await givenAssessment(server);
    const user = await server.admin.ok.post('/admin/users', { email: 'tester@x.test' });
    const acl = `/assessments/${id}/acl/${user.id}`;
    const moments = [await now()];
    for (const assessment_role of ['blue', 'red'])
      moments.push((await server.admin.put(acl, { assessment_role })).position);
    moments.push((await server.admin.delete(acl)).position);
    expect(await accessOf(user.id, `assessment_id=${id}`, moments)).toMatchObject([
      null,
      { role: 'blue' },
      { role: 'red' },
      null,
    ]);
  });
});
