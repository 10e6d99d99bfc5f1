import { beforeAll, describe, expect, it } from 'vitest';
import { routes } from '../../src/http/routes.js';
import { refusal } from '../support/client.js';
import { givenProduct, givenStore, unique } from '../support/fixtures.js';
import { useServer } from '../support/server.js';

const server = useServer();
let owner;
beforeAll(async () => {
  ({ owner } = await givenStore(server));
});

const mug = (fields = {}) => ({ sku: unique('SKU'), name: 'Mug', price_cents: 1, ...fields });
const fieldsIn = (response) => response.body.details.errors.map((error) => error.field);

describe('a write', () => {
  it('answers with the entity, its ETag and its position', async () => {
    const response = await owner.post('/store/products/', mug());
    expect(response.status).toBe(201);
    expect(response.body).toMatchObject({ version: 1, deleted_at: null, created_by: response.body.updated_by });
    expect(response.body.id).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-7/);
    expect(response.headers).toMatchObject({ etag: '"1"', 'x-process-time': expect.stringMatching(/^\d+\.\d+$/) });
    const { items } = await server.admin.ok.get(`/audit/events?entity_id=${response.body.id}`);
    expect(items).toMatchObject([{ position: response.position, request_id: response.headers['x-request-id'] }]);
    expect(await owner.ok.get(`/store/products/${response.body.id}`)).toEqual(response.body);
  });

  it('takes back what a GET returned, and appends nothing', async () => {
    const created = await owner.post('/store/products', mug());
    const again = await owner.put(`/store/products/${created.body.id}`, { ...created.body, stock: 99 });
    expect([again.body, again.position]).toEqual([created.body, created.position]);
  });

  it('raises the version once, however many fields change', async () => {
    const { id } = await givenProduct(owner);
    expect(await owner.ok.put(`/store/products/${id}`, { name: 'New', price_cents: 2 })).toMatchObject({ version: 2 });
  });

  it('keeps the changes of people who edit different fields at once', async () => {
    const { id } = await givenProduct(owner);
    const edits = [
      { name: 'A' },
      { price_cents: 7 },
      { category: 'B' },
      { description: 'C' },
      { options: { x: '1' } },
      { options: { y: '2' } },
    ];
    await Promise.all(edits.map((edit) => owner.ok.put(`/store/products/${id}`, edit)));
    expect(await owner.ok.get(`/store/products/${id}`)).toMatchObject({
      ...Object.assign({}, ...edits),
      options: { x: '1', y: '2' },
      version: 7,
    });
  });

  it('honours If-Match, in a race too', async () => {
    const path = `/store/products/${(await givenProduct(owner)).id}`;
    const results = await Promise.all(
      [1, 2, 3].map((price_cents) => owner.put(path, { price_cents }, { 'if-match': '"1"' })),
    );
    expect(results.map((result) => result.status).sort()).toEqual([200, 412, 412]);
    expect(refusal(await owner.delete(path, { 'if-match': '"1"' }))).toBe('412 VERSION_MISMATCH');
    expect((await owner.delete(path, { 'if-match': '"2"' })).status).toBe(200);
  });
});

describe('an Idempotency-Key', () => {
  it('makes concurrent and later repeats happen once', async () => {
    const send = () =>
      server.admin.post('/admin/merchants', { name: 'Once', owner_email: 'once@x.test' }, { 'idempotency-key': 'k' });
    const responses = await Promise.all(Array.from({ length: 10 }, send));
    await server.admin.ok.put(`/admin/merchants/${responses[0].body.id}`, { name: 'Once more' });
    responses.push(await send());
    for (const { status, body, position } of responses)
      expect([status, body, position]).toEqual([201, responses[0].body, responses[0].position]);
    expect((await server.admin.ok.get('/admin/merchants?name=Once')).total).toBe(1);
  });

  it('refuses another body, belongs to one caller, and does not skip the guard', async () => {
    const [key, body] = [{ 'idempotency-key': 'k' }, mug()];
    const [first, second] = [await givenStore(server), await givenStore(server)];
    const created = await first.owner.ok.post('/store/products', body, key);
    expect(fieldsIn(await first.owner.post('/store/products', mug(), key))).toEqual(['Idempotency-Key']);
    expect((await second.owner.ok.post('/store/products', body, key)).id).not.toBe(created.id);
    await first.owner.ok.post('/auth/logout');
    expect(refusal(await first.owner.post('/store/products', body, key))).toBe('401 INVALID_TOKEN');
  });
});

describe('bad input', () => {
  it.each([
    ['a NUL', { name: 'a\0b' }, 'name'],
    ['a lone surrogate', { description: 'a\ud800' }, 'description'],
    ['a NUL in a key', { options: { 'a\0': 'b' } }, 'options'],
    ['a key that passes for a sealed value', { options: { $sealed: 'b' } }, 'options'],
    ['a long name', { name: 'x'.repeat(256) }, 'name'],
    ['a SKU that is long once normalised', { sku: '\ufdfa'.repeat(200) }, 'sku'],
    ['a fraction of a cent', { price_cents: 1.5 }, 'price_cents'],
    ['a huge price', { price_cents: 2 ** 60 }, 'price_cents'],
    ['a script URL', { image_url: 'javascript:alert(1)' }, 'image_url'],
    ['an unknown field', { colour: 'red' }, 'colour'],
    ['a missing field', { name: undefined }, 'name'],
  ])('%s is 422 and names the field', async (_, fields, field) => {
    const response = await owner.post('/store/products', mug(fields));
    expect(refusal(response)).toBe('422 VALIDATION_ERROR');
    expect(fieldsIn(response)).toContain(field);
  });

  it.each([
    ['{"sku":', '400 MALFORMED_REQUEST'],
    [Buffer.from([0x22, 0xff, 0x22]), '400 MALFORMED_REQUEST'],
    ['[]', '422 VALIDATION_ERROR'],
    ['['.repeat(100_000) + ']'.repeat(100_000), '422 VALIDATION_ERROR'],
    [JSON.stringify({ description: 'x'.repeat(512 * 1024) }), '413 PAYLOAD_TOO_LARGE'],
  ])('body %# is refused as it should be', async (body, expected) => {
    expect(refusal(await owner.post('/store/products', body))).toBe(expected);
    expect(refusal(await owner.post('/store/products', body, { 'transfer-encoding': 'chunked' }))).toBe(expected);
  });

  it.each([
    'colour=red',
    'name=%00',
    'limit=0',
    'limit=1001',
    'limit=',
    'offset=-1',
    'sort_by=id;drop',
    'is_active=maybe',
    'created_after=0000-01-01T00:00:00Z',
    'created_after=today',
    'name=a&name=b',
  ])('?%s is 422', async (query) => {
    expect(refusal(await owner.get(`/store/products?${query}`))).toBe('422 VALIDATION_ERROR');
  });

  it.each(['nonsense', '%00', '%ff'])('the id %s is 404', async (id) => {
    expect(refusal(await owner.get(`/store/products/${id}`))).toBe('404 PRODUCT_NOT_FOUND');
  });

  it('is not looked at before the guard has passed', async () => {
    expect(refusal(await server.anonymous.post('/store/products?x=1', '{'))).toBe('401 INVALID_TOKEN');
  });

  it('never has its secrets echoed', async () => {
    const response = await server.admin.post('/admin/users', { email: 'no', password: 'hunter2'.repeat(50) });
    expect(fieldsIn(response).sort()).toEqual(['email', 'password']);
    expect(JSON.stringify(response.body)).not.toContain('hunter2');
  });

  it('gets the usual error shape for an unknown path or method', async () => {
    const missing = await owner.get('/nothing');
    expect(missing.body).toEqual({
      error_code: 'ROUTE_NOT_FOUND',
      message: expect.any(String),
      status_code: 404,
      details: {},
    });
    expect(missing.headers['x-request-id']).toBeTruthy();
    expect((await owner.call('PATCH', '/store/settings')).headers.allow).toBe('GET, PUT');
  });
});

describe('beside the API', () => {
  it('the OpenAPI document describes every route, and all its references resolve', async () => {
    const document = await server.anonymous.ok.get('//openapi.json');
    const operations = Object.values(document.paths).flatMap((path) =>
      Object.values(path).map((operation) => operation.operationId),
    );
    expect(document.openapi).toBe('3.1.0');
    expect(operations.sort()).toEqual(routes.map((route) => route.operation).sort());
    for (const [, path] of JSON.stringify(document).matchAll(/"\$ref":"#\/([^"]+)"/g))
      expect(document).toHaveProperty(path.split('/'));
  });

  it('/docs needs nothing from outside', async () => {
    const assets = [...(await server.anonymous.ok.get('//docs')).matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map(
      ([, path]) => path,
    );
    expect(assets).toHaveLength(3);
    for (const path of assets) expect((await server.anonymous.get(`/${path}`)).status).toBe(200);
  });
});

describe('with stricter settings', () => {
  const strict = useServer({
    METRICS_TOKEN: 'sesame',
    AUTH_RATE_LIMIT: '3',
    TRUST_PROXY: '1',
    CORS_ORIGINS: 'https://app.test',
  });

  it('metrics need their token', async () => {
    expect((await strict.admin.get('//metrics')).status).toBe(401);
    expect(await strict.anonymous.as('sesame').ok.get('//metrics')).toContain('route="/api/v1/auth/token"');
  });

  it('attempts are limited by the address that the trusted proxy saw', async () => {
    const attempt = (from) =>
      strict.anonymous.post(
        '/admin/auth/login',
        { email_or_username: 'x', password: 'y' },
        { 'x-forwarded-for': from },
      );
    for (const forged of [1, 2, 3]) expect((await attempt(`198.51.100.${forged}, 192.0.2.1`)).status).toBe(401);
    const limited = await attempt('192.0.2.1');
    expect(refusal(limited)).toBe('429 RATE_LIMITED');
    expect(Number(limited.headers['retry-after'])).toBeGreaterThan(0);
    expect((await attempt('192.0.2.2')).status).toBe(401);
  });

  it('only listed origins may read responses, errors included', async () => {
    const allowed = async (origin) =>
      (await strict.anonymous.get('/auth/me', { origin })).headers['access-control-allow-origin'];
    expect([await allowed('https://app.test'), await allowed('https://other.test')]).toEqual([
      'https://app.test',
      undefined,
    ]);
  });
});
