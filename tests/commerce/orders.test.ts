import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createClient, refusal } from '../support/client.js';
import { ADDRESS, givenCustomer, orderOf } from '../support/customers.js';
import { givenProduct, givenStore } from '../support/fixtures.js';
import { expectRebuildToChangeNothing } from '../support/read-models.js';
import { startServer, useServer } from '../support/server.js';

const server = useServer();
let second;
let acme;
let other;
let ann;
let bob;
let card;

beforeAll(async () => {
  [second, acme, other] = await Promise.all([startServer(server.env), givenStore(server), givenStore(server)]);
  [ann, bob] = await Promise.all([givenCustomer(server, acme), givenCustomer(server, acme)]);
  await acme.owner.ok.post('/merchant/loyalty-program', { name: 'Regulars', points_per_unit: 10 });
  card = await bob.client.ok.post('/shop/loyalty-card');
});
afterAll(() => second?.stop());

const stocked = (stock, fields = {}) => givenProduct(acme.owner, { stock, ...fields });
const stockOf = async ({ id }) => (await acme.owner.ok.get(`/store/stock?product_id=${id}`)).items[0].stock_by_location;
const balance = async () => (await bob.client.ok.get('/shop/loyalty-card')).points;

/** Sends `count` requests at once, to both nodes in turn, and counts the answers by kind. */
async function race(client, count, send) {
  const nodes = [client, createClient(second.anonymous.origin, client.headers)];
  const responses = await Promise.all(Array.from({ length: count }, (_, index) => send(nodes[index % 2], index)));
  const tally = {};
  for (const response of responses) {
    const kind = response.status < 300 ? 'ok' : refusal(response);
    tally[kind] = (tally[kind] ?? 0) + 1;
  }
  return tally;
}

async function paidOrder(price_cents) {
  const { id } = await bob.client.ok.post('/shop/orders', orderOf([await stocked(1, { price_cents }), 1]));
  await acme.owner.ok.put(`/store/orders/${id}`, { status: 'paid' });
  return `/store/orders/${id}`;
}

describe('an order', () => {
  it('copies names, prices and the default address', async () => {
    const mug = await stocked(5, { name: 'Mug', price_cents: 450 });
    const saved = await ann.client.ok.post('/shop/account/addresses', ADDRESS);
    const placed = await ann.client.post('/shop/orders', orderOf([mug, 2]));
    expect(placed).toMatchObject({
      status: 201,
      body: { status: 'pending', total_cents: 900, currency: 'EUR', shipping_address: ADDRESS },
    });
    const explicit = await ann.client.ok.post('/shop/orders', { ...orderOf([mug, 1]), shipping_address: saved });
    expect(explicit.shipping_address).toEqual(placed.body.shipping_address);

    await acme.owner.ok.put(`/store/products/${mug.id}`, { name: 'Cup', price_cents: 1, stock: 99 });
    await ann.client.ok.delete(`/shop/account/addresses/${saved.id}`);
    expect(await ann.client.ok.get(`/shop/orders/${placed.body.id}`)).toEqual(placed.body);
    expect(await stockOf(mug)).toEqual({ main: 2 });
    expect((await ann.client.ok.get('/shop/account')).total_orders).toBe(2);
  });

  it('takes stock for all its lines or none, and only in its own store', async () => {
    const [plenty, scarce, foreign] = await Promise.all([
      stocked(5),
      stocked(1),
      givenProduct(other.owner, { stock: 5 }),
    ]);
    const short = await ann.client.post('/shop/orders', orderOf([plenty, 1], [scarce, 2]));
    expect([refusal(short), short.body.details]).toEqual([
      '409 INSUFFICIENT_STOCK',
      { product_id: scarce.id, requested: 2, available: 1 },
    ]);
    expect(refusal(await ann.client.post('/shop/orders', orderOf([plenty, 1], [foreign, 1])))).toBe(
      '404 PRODUCT_NOT_FOUND',
    );
    expect(await stockOf(plenty)).toEqual({ main: 5 });
  });

  it('happens once under an Idempotency-Key', async () => {
    const mug = await stocked(1);
    const place = (client) => client.post('/shop/orders', orderOf([mug, 1]), { 'idempotency-key': 'once' });
    expect(await race(ann.client, 4, place)).toEqual({ ok: 4 });
    expect(await stockOf(mug)).toEqual({});
  });

  it('returns stock to where it was when cancelled, once, and moves none when deleted', async () => {
    const mug = await stocked(5);
    await acme.owner.ok.post('/store/stock/transfer', { product_id: mug.id, from: 'main', to: ' Attic', quantity: 3 });
    const path = `/store/orders/${(await ann.client.ok.post('/shop/orders', orderOf([mug, 4]))).id}`;
    await acme.owner.ok.delete(path);
    expect(await stockOf(mug)).toEqual({ attic: 1 });
    await acme.owner.ok.put(`${path}/restore`);
    expect(refusal(await acme.owner.put(path, { status: 'cancelled' }))).toBe('422 VALIDATION_ERROR');
    expect(await race(acme.owner, 4, (client) => client.post(`${path}/cancel`))).toEqual({
      ok: 1,
      '409 INVALID_ORDER_STATUS': 3,
    });
    expect(await stockOf(mug)).toEqual({ main: 2, attic: 3 });
  });

  it("is hidden from other customers and other stores' staff", async () => {
    const { id } = await ann.client.ok.post('/shop/orders', orderOf([await stocked(1), 1]));
    const path = `/store/orders/${id}`;
    const attempts = await Promise.all([
      bob.client.get(`/shop/orders/${id}`),
      other.owner.get(path),
      other.owner.put(path, { status: 'paid' }),
      other.owner.post(`${path}/cancel`),
      other.owner.post(`${path}/refund`),
      other.owner.delete(path),
      other.owner.put(`${path}/restore`),
    ]);
    expect(new Set(attempts.map(refusal))).toEqual(new Set(['404 ORDER_NOT_FOUND']));
    expect((await bob.client.ok.get('/shop/orders')).total).toBe(0);
  });
});

describe('across two nodes', () => {
  it('50 orders for a stock of 10 sell exactly 10', async () => {
    const mug = await stocked(10);
    expect(await race(ann.client, 50, (client) => client.post('/shop/orders', orderOf([mug, 1])))).toEqual({
      ok: 10,
      '409 INSUFFICIENT_STOCK': 40,
    });
    expect(await stockOf(mug)).toEqual({});
  });

  it('orders that name products in opposite order all go through', async () => {
    const lines = (await Promise.all([stocked(20), stocked(20), stocked(20)])).map((product) => [product, 1]);
    const place = (client, index) =>
      client.post('/shop/orders', orderOf(...(index % 4 < 2 ? lines : lines.toReversed())));
    expect(await race(ann.client, 20, place)).toEqual({ ok: 20 });
  });

  it('long orders, short orders and adjustments share one stock', async () => {
    const [mug, ...rest] = await Promise.all([stocked(6), ...Array.from({ length: 19 }, () => stocked(20))]);
    const writers = [
      (client) => client.post('/shop/orders', orderOf([mug, 1])),
      (client) => client.post('/shop/orders', orderOf([mug, 1], ...rest.map((product) => [product, 1]))),
      (client) => client.with(acme.owner.headers).post('/store/stock/adjust', { product_id: mug.id, delta: -1 }),
    ];
    expect(await race(ann.client, 18, (client, index) => writers[index % 3](client))).toEqual({
      ok: 6,
      '409 INSUFFICIENT_STOCK': 12,
    });
    expect(await stockOf(mug)).toEqual({});
  });

  it('points are not redeemed twice', async () => {
    await paidOrder(1000);
    const redeem = (client) => client.post(`/store/loyalty-cards/${card.id}/redeem`, { points: 100 });
    expect(refusal(await redeem(other.owner))).toBe('404 LOYALTY_CARD_NOT_FOUND');
    expect(await race(acme.owner, 10, redeem)).toEqual({ ok: 1, '409 INSUFFICIENT_POINTS': 9 });
    expect(await balance()).toBe(0);
  });

  it('refunds add up to at most the total, and take their share of the points', async () => {
    const path = await paidOrder(1000);
    expect(await race(acme.owner, 6, (client) => client.post(`${path}/refund`, { amount_cents: 300 }))).toEqual({
      ok: 3,
      '409 REFUND_EXCEEDS_TOTAL': 3,
    });
    expect(await acme.owner.ok.get(path)).toMatchObject({ status: 'paid', refunded_cents: 900 });
    expect(await balance()).toBe(10);
    expect(await acme.owner.ok.post(`${path}/refund`)).toMatchObject({ status: 'refunded', refunded_cents: 1000 });
    expect(await balance()).toBe(0);
  });

  it('a cancellation takes back the points that are not yet spent', async () => {
    const path = await paidOrder(1000);
    await acme.owner.ok.post(`/store/loyalty-cards/${card.id}/redeem`, { points: 70 });
    await acme.owner.ok.post(`${path}/cancel`);
    expect(await balance()).toBe(0);
  });

  it('a customer gets one card, and a merchant one program', async () => {
    expect(await race(ann.client, 4, (client) => client.post('/shop/loyalty-card'))).toEqual({
      ok: 1,
      '409 LOYALTY_CARD_ALREADY_EXISTS': 3,
    });
    const start = (client) => client.post('/merchant/loyalty-program', { name: 'Club', points_per_unit: 1 });
    expect(await race(other.owner, 4, start)).toEqual({ ok: 1, '409 LOYALTY_PROGRAM_ALREADY_EXISTS': 3 });
  });
});

it('a bulk delete refuses a foreign id whole, and passes over what is deleted already', async () => {
  const [a, b, foreign] = await Promise.all([stocked(0), stocked(0), givenProduct(other.owner)]);
  const bulk = (...ids) => acme.owner.post('/store/products/bulk-delete', { ids });
  for (const id of [foreign.id, randomUUID()]) expect(refusal(await bulk(a.id, id))).toBe('404 PRODUCT_NOT_FOUND');
  expect((await bulk(a.id, a.id)).body.affected).toEqual({ products: 1 });
  expect((await bulk(a.id, b.id)).body.deletions).toEqual([{ product_id: b.id, deletion_id: expect.any(String) }]);
  await acme.owner.ok.put(`/store/products/${b.id}/restore`);
});

it('a bulk delete is not stopped halfway by If-Match', async () => {
  const [a, b] = await Promise.all([stocked(0), stocked(0)]);
  await acme.owner.ok.put(`/store/products/${b.id}`, { name: 'Changed' });
  const answer = await acme.owner.ok.post('/store/products/bulk-delete', { ids: [b.id, a.id] }, { 'if-match': '"1"' });
  expect(answer.affected).toEqual({ products: 2 });
});

it('a rebuild gives the same numbers, stock and points', () => expectRebuildToChangeNothing(server));
