import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { givenVerifiedDomain, startDnsServer } from '../support/dns.js';
import { givenProduct, givenStore } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { createVisitor } from '../support/visitor.js';
import { errorAt, listed, visitorOf } from './support.js';

const dns = await startDnsServer();
afterAll(dns.stop);
const server = useServer({ DNS_SERVERS: dns.address });
let acme;
let other;
let shirts;
let hidden;

beforeAll(async () => {
  [acme, other] = await Promise.all([givenStore(server), givenStore(server, { currency: 'JPY' })]);
  shirts = [];
  for (const [Size, price_cents, stock] of [
    ['S', 1500, 0],
    ['M', 1500, 9],
    ['L', 1900, 2],
  ]) {
    const variant = { name: `Shirt - ${Size}`, sku: `TEE-${Size}`, handle: 'shirt', options: { Size } };
    shirts.push(await givenProduct(acme.owner, { ...variant, category: 'Wear', price_cents, stock }));
  }
  hidden = await givenProduct(acme.owner, { name: 'Hidden', is_active: false });
  await acme.owner.ok.delete(`/store/products/${(await givenProduct(acme.owner, { name: 'Deleted' })).id}`);
  const names = Array.from({ length: 25 }, (_, index) => `Mug ${index + 10}`);
  await Promise.all(names.map((name) => givenProduct(acme.owner, { name, category: 'Kitchen' })));
});

describe('the catalog', () => {
  it('pages through what is on sale, with variants as one product', async () => {
    const visitor = visitorOf(server, acme);
    const first = await visitor.get('/shop');
    expect(listed(first)).toHaveLength(24);
    expect(first.body).toContain('26 products');
    expect(first.body).toContain('href="/shop?page=2"');
    const second = await visitor.get('/shop?page=2');
    expect(listed(second)).toEqual(['Mug 34', 'Shirt']);
    expect(second.body).toContain('From €15.00');
    expect(second.body).toContain(`href="/shop/products/${shirts[1].id}"`);
  });

  it("is where the store's own domain leads", async () => {
    const { domain } = await givenVerifiedDomain(dns, acme.owner, { domain: 'acme-goods.example.com' });
    const visitor = createVisitor(server, { host: domain });
    expect(listed(await visitor.follow(await visitor.get('/')))[0]).toBe('Mug 10');
  });

  it('searches, narrows and sorts', async () => {
    const names = async (query) => listed(await visitorOf(server, acme).get(`/shop?${query}`));
    expect(await names('q=12+MUG')).toContain('Mug 12');
    expect(await names('q=tee-l')).toEqual(['Shirt']);
    expect(await names('category=Wear')).toEqual(['Shirt']);
    expect((await names('sort=dearest'))[0]).toBe('Shirt');
    expect((await names('sort=nonsense&page=x'))[0]).toBe('Mug 10');
    for (const query of ['q=%25', 'q=hidden', 'q=deleted', 'page=9']) expect(await names(query)).toEqual([]);
    for (const query of ['q=%00', `q=${'x'.repeat(300)}`])
      expect((await visitorOf(server, acme).get(`/shop?${query}`)).status).toBe(422);
  });

  it('links the variants of a product, and offers none that is sold out', async () => {
    const [soldOut, , few] = await Promise.all(
      shirts.map(({ id }) => visitorOf(server, acme).get(`/shop/products/${id}`)),
    );
    for (const { id } of shirts) expect(few.body).toContain(`href="/shop/products/${id}"`);
    expect(few.body).toMatch(/€19\.00.*Only 2 left.*Add to cart/s);
    expect(soldOut.body).not.toContain('Add to cart');
  });

  it("has no page for what is inactive or another store's, nor for another store's path", async () => {
    for (const [tenant, path] of [
      [acme, `/shop/products/${hidden.id}`],
      [acme, '/shop/products/nonsense'],
      [acme, '/shop/nonsense'],
      [other, `/shop/products/${shirts[1].id}`],
      [other, `/stores/${acme.store.subdomain}/shop`],
      [other, '/login'],
    ]) {
      const { status, headers } = await visitorOf(server, tenant).get(path);
      expect([path, status, headers['content-type']]).toEqual([path, 404, expect.stringContaining('text/html')]);
    }
    for (const path of ['/shop', '/stores/nobody/shop', '/stores/a%3Bb%0A/shop'])
      expect((await createVisitor(server).get(path)).status).toBe(404);
    const added = await visitorOf(server, other).post(`/shop/products/${shirts[1].id}`, { quantity: 1 });
    expect(added.status).toBe(404);
  });

  it.each([
    ['en', '¥1,200', 'Enter a whole number', 'We cannot find'],
    ['fr', '1\u202f200\u00a0JPY', 'Saisissez un nombre entier', 'introuvable'],
    ['de', '1.200\u00a0¥', 'Geben Sie eine ganze Zahl', 'gibt es nicht'],
    ['lb', '1.200\u00a0¥', 'Gitt eng ganz Zuel', 'gëtt et net'],
  ])('speaks %s, in prices and errors too', async (default_language, price, fault, missing) => {
    await server.admin.ok.put(`/admin/stores/${other.store.id}`, { default_language });
    const { id } = await givenProduct(other.owner, { price_cents: 1200, stock: 1 });
    const refused = await visitorOf(server, other).post(`/shop/products/${id}`, { quantity: '1.5' });
    expect(refused.body).toContain(`<html lang="${default_language}">`);
    expect(refused.body).toContain(price);
    expect(errorAt(refused, 'quantity')).toContain(fault);
    expect((await visitorOf(server, other).get('/shop/nonsense')).body).toContain(missing);
  });
});

describe('the theme', () => {
  it('is served as stylesheets whose address changes with it, under a policy that allows no script', async () => {
    const visitor = createVisitor(server);
    const front = `/stores/${acme.store.subdomain}/shop`;
    const sheets = async (path) => [...(await visitor.get(path)).body.matchAll(/href="([^"]+\.css\?[^"]+)"/g)];
    const [[, before]] = await sheets(front);
    await acme.owner.ok.put('/store/theme', {
      colors: { primary: '#123' },
      fonts: { body: 'Source Sans 3, serif' },
      custom_css: '.product { border-radius: 0 }',
    });
    const [[, theme], [, custom]] = await sheets(front);
    expect(theme).not.toBe(before);
    expect((await visitor.get(theme)).body).toMatch(/--color-primary: #123;.*--font-body: "Source Sans 3", serif/s);
    expect(await visitor.get(custom)).toMatchObject({
      body: '.product { border-radius: 0 }',
      headers: { 'content-type': 'text/css; charset=utf-8', 'cache-control': 'public, max-age=86400' },
    });
    expect((await visitor.get(front)).headers['content-security-policy']).toContain("script-src 'none'");
    expect(await sheets(`${front}/account/reset-password?token=secret`)).toHaveLength(1);
  });
});
