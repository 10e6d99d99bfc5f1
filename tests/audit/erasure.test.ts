import { describe, expect, it } from 'vitest';
import { systemContext } from '../../src/commands/context.js';
import { stage, toAppend } from '../../src/commands/staging.js';
import { customer as customerEntity } from '../../src/events/commerce/customer.js';
import { verifyLive } from '../../src/projections/verify.js';
import { refusal, signIn } from '../support/client.js';
import { ADDRESS, givenCustomer, orderOf } from '../support/customers.js';
import { givenAssessment, givenProduct, givenStore, PASSWORD } from '../support/fixtures.js';
import { mailsTo } from '../support/mailbox.js';
import { startRetrace } from '../support/process.js';
import { expectRebuildToChangeNothing } from '../support/read-models.js';
import { ADMIN, testEnvironment, useServer } from '../support/server.js';
import { givenMember } from '../support/team.js';
import { tablesHolding } from './support.js';

const server = useServer();

/** A customer with a loyalty card and a paid order. */
async function givenBuyer(node, shop, fields = {}, shipping_address = ADDRESS) {
  await shop.owner.ok.post('/merchant/loyalty-program', { name: 'Points', points_per_unit: 1 });
  const { customer, client } = await givenCustomer(node, shop, fields);
  const card = await client.ok.post('/shop/loyalty-card');
  const product = await givenProduct(shop.owner, { stock: 5 });
  const { id } = await client.ok.post('/shop/orders', { ...orderOf([product, 1]), shipping_address });
  const order = await shop.owner.ok.put(`/store/orders/${id}`, { status: 'paid' });
  return { customer, client, card, order };
}

const stateOf = (type, { id }) => server.admin.ok.get(`/audit/entities/${type}/${id}/state`);

it("leaves a person's details in no table, response, export or server log, before or after a rebuild", async () => {
  const DETAILS = /xanthe|quillfeather|55501234|larkspur|ysolde|203\.0\.113\.7/i;
  const node = await startRetrace(
    ['serve'],
    await testEnvironment({ ...server.env, LOG_LEVEL: 'trace', TRUST_PROXY: '1' }),
  );
  const anonymous = node.client.with({ 'x-forwarded-for': '203.0.113.7' });
  const logged = { ...server, anonymous, admin: await signIn(node.client, ADMIN.email, ADMIN.password) };

  const shop = await givenStore(logged);
  const address = { ...ADDRESS, name: 'Xanthe Quillfeather', line1: '7 Larkspur Lane' };
  const person = { email: 'xanthe@x.test', first_name: 'Xanthe', last_name: 'Quillfeather', phone: '55501234' };
  const { customer, client, order } = await givenBuyer(logged, shop, person, address);
  await client.ok.post('/shop/account/addresses', address, { 'idempotency-key': 'xanthe' });
  await client.ok.put('/shop/account/email', { email: 'quillfeather@x.test', password: PASSWORD });
  await shop.shop.post('/shop/auth/login', { email_or_username: person.email, password: 'wrong password 1' });
  await shop.shop.ok.post('/shop/auth/forgot-password', { email: person.email });
  await shop.owner.ok.get('/store/customers?email=xanthe');

  const { user, membership, client: staff } = await givenMember(logged, shop, 'manager', 'ysolde@x.test');
  await logged.admin.ok.put(`/admin/users/${user.id}`, { first_name: 'Ysolde', username: 'ysolde' });
  await logged.admin.ok.put(`/assessments/${(await givenAssessment(logged)).id}/acl/${user.id}`, {
    assessment_role: 'red',
  });
  await givenProduct(staff);
  await anonymous.post('/auth/token', new URLSearchParams({ username: 'ysolde', password: 'wrong' }));
  await expect.poll(() => mailsTo(server, person.email)).not.toEqual([]);
  expect(await tablesHolding(server, DETAILS)).toEqual(
    ['customers', 'memberships', 'orders', 'users'].map((name) => `read_models.${name}`),
  );

  expect((await shop.owner.ok.post(`/store/customers/${customer.id}/erase`)).affected).toEqual({
    customers: 1,
    loyalty_cards: 1,
  });
  expect((await logged.admin.ok.post(`/admin/users/${user.id}/erase`)).affected).toEqual({
    users: 1,
    memberships: 1,
    assessment_roles: 1,
  });

  const histories = Object.entries({ customer, order, user, membership }).map(
    ([type, { id }]) => `/audit/entities/${type}/${id}/history`,
  );
  const lists = ['/admin/users', '/admin/customers'].map((path) => `${path}?include_deleted=true`);
  async function search() {
    const paths = [
      '/audit/export',
      '/audit/events?format=csv',
      '/admin/deliveries?status=sent',
      ...histories,
      ...lists,
    ];
    for (const path of paths) expect(JSON.stringify(await logged.admin.ok.get(path)), path).not.toMatch(DETAILS);
    expect(await tablesHolding(server, DETAILS)).toEqual([]);
  }
  await search();
  await expectRebuildToChangeNothing(server);
  await search();
  expect((await verifyLive(server.services)).faults).toEqual([]);
  expect([(await client.get('/shop/account')).status, (await staff.get('/store/products')).status]).toEqual([401, 401]);

  const { stdout, stderr } = await node.stop();
  expect(stderr).toContain('/store/customers/:id/erase');
  expect(stdout + stderr).not.toMatch(DETAILS);
});

describe('an erased customer', () => {
  it('cannot be restored, while the orders stay, and come and go as any other', async () => {
    const shop = await givenStore(server);
    const { customer, order, card } = await givenBuyer(server, shop);
    const erased = await shop.owner.ok.post(`/store/customers/${customer.id}/erase`);
    expect(await server.admin.ok.post(`/admin/customers/${customer.id}/erase`)).toEqual(erased);
    expect(refusal(await shop.owner.put(`/store/customers/${customer.id}/restore?cascade=true`))).toBe('409 ERASED');
    expect(await shop.owner.ok.get(`/store/orders/${order.id}`)).toMatchObject({
      version: order.version,
      total_cents: order.total_cents,
      shipping_address: null,
    });
    const undo = `/admin/stores/${shop.store.id}/restore?cascade=true&deletion_id=${erased.deletion_id}`;
    expect(refusal(await server.admin.put(undo))).toBe('409 NOT_DELETED');

    await shop.owner.ok.delete(`/store/orders/${order.id}`);
    expect((await shop.owner.ok.put(`/store/orders/${order.id}/restore`)).affected).toEqual({ orders: 1 });
    expect(await stateOf('loyalty_card', card)).toMatchObject({ deletion_id: erased.deletion_id });
    expect(await stateOf('customer', customer)).toEqual(
      customerEntity.view.parse(await server.services.rows.find(customerEntity, customer.id)),
    );
  });

  it("is passed over by its store's restore, which brings back the orders", async () => {
    const shop = await givenStore(server);
    const { customer, order, card } = await givenBuyer(server, shop);
    await server.admin.ok.delete(`/admin/stores/${shop.store.id}`);
    const { deletion_id } = await server.admin.ok.post(`/admin/customers/${customer.id}/erase`);
    const restored = await server.admin.ok.put(`/admin/stores/${shop.store.id}/restore?cascade=true`);
    expect(restored.affected).toEqual({ stores: 1, products: 1, orders: 1 });
    expect(await stateOf('order', order)).toMatchObject({ deletion_id: null, shipping_address: null });
    expect(await stateOf('loyalty_card', card)).toMatchObject({ deletion_id });
    await expectRebuildToChangeNothing(server);
  });

  it('keeps nothing of a write that raced the erasure into the same batch', async () => {
    const shop = await givenStore(server);
    const { customer, client } = await givenCustomer(server, shop);
    await client.ok.put('/shop/account', { first_name: 'Before' });
    const [{ type }] = (await server.admin.ok.get(`/audit/events?entity_id=${customer.id}&before=999999&limit=1`))
      .items;

    const ctx = systemContext(server.services);
    const drafts = [
      { type: 'CustomerErased', data: { deletion_id: crypto.randomUUID() } },
      { type, data: { first_name: 'Straggler' } },
    ];
    await ctx.log.append(
      await toAppend(
        ctx,
        stage(ctx, customerEntity, customer.id, await ctx.rows.find(customerEntity, customer.id), drafts),
      ),
    );
    await ctx.projector.catchUp();
    expect(await tablesHolding(server, /Straggler/)).toEqual([]);
  });

  it('is named by verify if the key has come back', async () => {
    const { customer } = await givenCustomer(server, await givenStore(server));
    const [{ wrapped_key }] = await server.sql('select wrapped_key from sealing_keys where id = $1', [customer.id]);
    await server.admin.ok.post(`/admin/customers/${customer.id}/erase`);
    await server.sql('update sealing_keys set wrapped_key = $2 where id = $1', [customer.id, wrapped_key]);
    expect((await verifyLive(server.services)).faults).toEqual([
      expect.stringContaining(`The key of ${customer.id} still exists`),
    ]);
  });
});
