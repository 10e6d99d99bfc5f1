import { randomUUID } from 'node:crypto';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { ADDRESS } from '../support/customers.js';
import { givenProduct, givenStore } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { errorAt, givenShopper, hiddenFields, visitorOf } from './support.js';

const server = useServer();
let acme;
let visitor;
let client;

beforeAll(async () => {
  acme = await givenStore(server);
  ({ visitor, client } = await givenShopper(server, acme));
});
beforeEach(() => void visitor.cookies.delete('cart'));

async function inCart(fields, quantity = 1) {
  const product = await givenProduct(acme.owner, fields);
  await visitor.post(`/shop/products/${product.id}`, { quantity });
  return product;
}

const orderForm = async () => ({ ...hiddenFields(await visitor.get('/shop/checkout')), ...ADDRESS });
const orderCount = async () => (await client.ok.get('/shop/orders')).total;

describe('the cart', () => {
  it('adds up, changes and removes', async () => {
    const { id } = await inCart({ stock: 9, price_cents: 250 }, 2);
    expect((await visitor.follow(await visitor.post(`/shop/products/${id}`, { quantity: 1 }))).body).toContain('€7.50');
    const changed = (quantity) => visitor.post('/shop/cart', { product_id: id, quantity, _form: `line-${id}` });
    expect((await visitor.follow(await changed(5))).body).toContain('€12.50');
    expect(errorAt(await changed(1000), 'quantity')).toBe('Enter a whole number from 1 to 999.');
    expect((await visitor.follow(await changed(10))).body).toContain('Only 9 in stock');
    expect((await visitor.follow(await changed(0))).body).toContain('Your cart is empty');
    expect(visitor.cookies.has('cart')).toBe(false);
  });

  it('holds 50 lines, and drops what is not on sale or not well-formed', async () => {
    const { id } = await givenProduct(acme.owner, { stock: 1 });
    const strangers = (count) => Array.from({ length: count }, () => `${randomUUID()}_1`);
    visitor.cookies.set('cart', [`${id}_1`, ...strangers(49)].join('.'));
    const full = await visitor.post(`/shop/products/${(await givenProduct(acme.owner)).id}`, { quantity: 1 });
    expect([full.status, full.body]).toEqual([409, expect.stringContaining('Your cart is full')]);

    visitor.cookies.set('cart', ['%00', `${id}_1`, `${id}_-4`, `${id}_1e9`, '_', ...strangers(1)].join('.'));
    expect((await visitor.get('/shop/cart')).body).toContain('no longer sold');
    expect(visitor.cookies.get('cart')).toBe(`${id}_1`);
  });
});

describe('the checkout', () => {
  it('makes one order and one address of a form that is sent many times, even for the last unit', async () => {
    await inCart({ stock: 1 });
    const before = await orderCount();
    const form = { ...(await orderForm()), remember: 'true' };
    const send = () => visitor.post('/shop/checkout', form);
    const answers = [...(await Promise.all([send(), send(), send()])), await send()];
    expect(new Set(answers.map(({ location }) => location)).size).toBe(1);
    expect((await visitor.follow(answers[0])).body).toMatch(/Thank you for your order.*7 Sample Lane/s);
    expect(await orderCount()).toBe(before + 1);
    expect((await client.ok.get('/shop/account')).addresses).toHaveLength(1);
    expect(visitor.cookies.has('cart')).toBe(false);

    const stranger = await givenShopper(server, acme);
    expect((await stranger.visitor.get(answers[0].location)).status).toBe(404);
  });

  it('ships to a saved address', async () => {
    const saved = await client.ok.post('/shop/account/addresses', { ...ADDRESS, city: 'Elsewhere' });
    await inCart({ stock: 1 });
    const placed = await visitor.post('/shop/checkout', { ...(await orderForm()), address_id: saved.id });
    expect((await visitor.follow(placed)).body).toContain('1234 Elsewhere');
  });

  it('explains missing stock at its line, and keeps what was typed', async () => {
    await inCart({ name: 'Plenty', stock: 9 });
    const scarce = await inCart({ name: 'Scarce', stock: 3 }, 3);
    const form = await orderForm();
    await acme.owner.ok.post('/store/stock/adjust', { product_id: scarce.id, delta: -1 });
    const { status, body } = await visitor.post('/shop/checkout', form);
    expect(status).toBe(409);
    const [, plenty, short] = body.split('<li class="line">');
    expect(plenty).not.toContain('in stock');
    expect(short).toMatch(/Scarce.*Only 2 in stock/s);
    expect(body).toContain('value="7 Sample Lane"');
  });

  it('orders nothing that differs from what was shown', async () => {
    const before = await orderCount();
    const { id } = await inCart({ stock: 9 });
    const form = await orderForm();
    expect(errorAt(await visitor.post('/shop/checkout', { ...form, city: '' }), 'city')).toBe('Please fill this in.');

    await acme.owner.ok.put(`/store/products/${id}`, { price_cents: 1100 });
    const repriced = await visitor.post('/shop/checkout', form);
    expect(repriced.body).toMatch(/Nothing was ordered.*€11\.00/s);
    await inCart({ stock: 1, price_cents: 0 });
    expect((await visitor.post('/shop/checkout', { ...hiddenFields(repriced), ...ADDRESS })).status).toBe(409);
    expect(await orderCount()).toBe(before);
  });

  it('asks a stranger to sign in, and refuses a post from another store', async () => {
    const stranger = visitorOf(server, acme);
    for (const { location } of [await stranger.get('/shop/checkout'), await stranger.post('/shop/checkout')])
      expect(location).toBe('/shop/account/login?next=%2Fshop%2Fcheckout');
    await inCart({ stock: 1 });
    const posted = await visitor.post('/shop/checkout', await orderForm(), { 'sec-fetch-site': 'same-site' });
    expect(posted.status).toBe(403);
  });
});
