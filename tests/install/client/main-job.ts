// A program as an outsider would write it. package.check.ts generates ./retrace.d.ts, then compiles and runs this.
import assert from 'node:assert/strict';
import { readdir, readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import createClient from 'openapi-fetch';
import type { paths } from './retrace.js';

const [baseUrl, adminPassword] = process.argv.slice(2);
const password = 'a fine password';
const anonymous = createClient<paths>({ baseUrl });

const signedIn = ({ access_token }: { access_token: string }) =>
  createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${access_token}` } });

async function ok<Data>(request: Promise<{ data?: Data; error?: { message: string } }>): Promise<Data> {
  const { data, error } = await request;
  assert.ok(data, error?.message);
  return data;
}

const admin = signedIn(
  await ok(
    anonymous.POST('/api/v1/auth/token', {
      headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
      body: { username: 'admin', password: adminPassword },
    }),
  ),
);

const ann = await ok(admin.POST('/api/v1/admin/users', { body: { email: 'ann@example.com', password } }));
const drill = await ok(admin.POST('/api/v1/assessments', { body: { name: 'Drill', assessment_type: 'PurpleTeam' } }));
const role = await ok(
  admin.PUT('/api/v1/assessments/{assessment_id}/acl/{user_id}', {
    params: { path: { assessment_id: drill.id, user_id: ann.id } },
    body: { assessment_role: 'blue' },
  }),
);
assert.equal(role.assessment_role, 'blue');

const merchant = await ok(
  admin.POST('/api/v1/admin/merchants', {
    body: { name: 'Acme', owner_email: 'bo@example.com', owner_password: password },
  }),
);
const store = await ok(
  admin.POST('/api/v1/admin/stores', { body: { merchant_id: merchant.id, store_code: 'acme', name: 'Acme' } }),
);
const owner = signedIn(
  await ok(anonymous.POST('/api/v1/store/auth/login', { body: { email_or_username: 'bo@example.com', password } })),
);

const create = (sku: string, price_cents: number) =>
  ok(owner.POST('/api/v1/store/products', { body: { sku, name: sku, price_cents } }));
const [mug, jug] = [await create('MUG', 1200), await create('JUG', 3000), await create('PAN', 4500)];

async function skus(query?: paths['/api/v1/store/products']['get']['parameters']['query']): Promise<string[]> {
  return (await ok(owner.GET('/api/v1/store/products', { params: { query } }))).items.map(({ sku }) => sku);
}
assert.deepEqual(await skus({ name: 'ug', sort_by: 'price_cents', sort_order: 'desc', offset: 1, limit: 1 }), ['MUG']);

// @ts-expect-error The types are strict enough to catch what the server refuses.
const refused = await owner.POST('/api/v1/store/products', { body: { sku: 'CUP', name: 'Cup', price_cents: 'free' } });
assert.equal(refused.error?.error_code, 'VALIDATION_ERROR');

await ok(owner.PUT('/api/v1/store/products/{id}', { params: { path: { id: mug.id } }, body: { price_cents: 1500 } }));
await ok(owner.DELETE('/api/v1/store/products/{id}', { params: { path: { id: jug.id } } }));
await ok(admin.DELETE('/api/v1/admin/stores/{id}', { params: { path: { id: store.id } } }));
await ok(
  admin.PUT('/api/v1/admin/stores/{id}/restore', { params: { path: { id: store.id }, query: { cascade: true } } }),
);
assert.deepEqual(await skus(), ['MUG', 'PAN']);

const path = { type: 'product', id: mug.id };
const { items } = await ok(admin.GET('/api/v1/audit/entities/{type}/{id}/history', { params: { path } }));
assert.deepEqual(
  items.slice(-2).map(({ type, actor }) => [type, actor?.id]),
  [
    ['StoreDeleted', store.created_by],
    ['StoreRestored', store.created_by],
  ],
);
const query = { at: items[0].position };
const past = await ok(admin.GET('/api/v1/audit/entities/{type}/{id}/state', { params: { path, query } }));
assert.equal(past.price_cents, 1200);

async function mailedToken(address: string): Promise<string> {
  for (let attempt = 0; attempt < 600; attempt++) {
    const names = await readdir('data/mail').catch(() => []);
    for (const name of names.filter((name) => name.endsWith('.eml'))) {
      const mail = (await readFile(`data/mail/${name}`, 'utf8')).replace(/=\r?\n/g, '');
      const token = mail.match(/token=3D([\w-]+)/)?.[1];
      if (token && mail.includes(`To: ${address}`)) return token;
    }
    await setTimeout(100);
  }
  throw new Error(`No link was mailed to ${address}.`);
}

await ok(anonymous.POST('/api/v1/auth/forgot-password', { body: { email: 'ann@example.com' } }));
const body = { reset_token: await mailedToken('ann@example.com'), new_password: 'another fine password' };
await ok(anonymous.POST('/api/v1/auth/reset-password', { body }));
assert.equal((await anonymous.POST('/api/v1/auth/reset-password', { body })).error?.error_code, 'INVALID_RESET_TOKEN');

console.log('done');
