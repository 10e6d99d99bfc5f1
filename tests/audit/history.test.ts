import { describe, expect, it } from 'vitest';
import { refusal } from '../support/client.js';
import { givenProduct, givenStore, givenUser } from '../support/fixtures.js';
import { ADMIN, useServer } from '../support/server.js';

const server = useServer();

describe('a product', () => {
  it("shows its store's deletion and restore in its history, and its old price in its past", async () => {
    const { store, owner, ownerEmail } = await givenStore(server, { name: 'Acme' });
    const created = await owner.post('/store/products', { sku: 'MUG', name: 'Mug', price_cents: 500 });
    const repriced = await owner.put(`/store/products/${created.body.id}`, { price_cents: 700 });
    const deleted = await server.admin.delete(`/admin/stores/${store.id}`);
    await server.admin.ok.put(`/admin/stores/${store.id}/restore?cascade=true`);
    const { client: auditor } = await givenUser(server, { role: 'auditor' });
    const path = `/audit/entities/product/${created.body.id}`;

    const { deletion_id } = deleted.body;
    expect((await auditor.ok.get(`${path}/history`)).items).toMatchObject([
      { type: 'ProductCreated', actor: { name: ownerEmail }, changes: { price_cents: { from: null, to: 500 } } },
      { type: 'ProductRepriced', changes: { price_cents: { from: 500, to: 700 } }, store_id: store.id },
      {
        type: 'StoreDeleted',
        summary: `Store “Acme” was deleted by ${ADMIN.email}.`,
        changes: { deletion_id: { from: null, to: deletion_id } },
      },
      {
        type: 'StoreRestored',
        actor: { name: ADMIN.email },
        changes: { deletion_id: { from: deletion_id, to: null } },
      },
    ]);
    expect(await auditor.ok.get(`${path}/history?sort_order=desc&offset=1&limit=2`)).toMatchObject({
      total: 4,
      items: [{ type: 'StoreDeleted' }, { type: 'ProductRepriced' }],
    });
    const later = await auditor.ok.get(`${path}/history?sort_by=created_at&created_after=${repriced.body.updated_at}`);
    expect(later).toMatchObject({ total: 2, items: [{ type: 'StoreDeleted' }, { type: 'StoreRestored' }] });
    const earlier = await auditor.ok.get(`${path}/history?created_before=${repriced.body.updated_at}`);
    expect(earlier).toMatchObject({ total: 1, items: [{ type: 'ProductCreated' }] });

    expect(refusal(await auditor.get(`${path}/state?at=${created.position - 1}`))).toBe('404 PRODUCT_NOT_FOUND');
    expect(await auditor.ok.get(`${path}/state?at=${created.position}`)).toEqual(created.body);
    expect(await auditor.ok.get(`${path}/state?at=${created.body.created_at}`)).toEqual(created.body);
    const withOffset = created.body.created_at.replace('Z', '+00:00');
    expect(await auditor.ok.get(`${path}/state?at=${withOffset}`)).toEqual(created.body);
    expect(await auditor.ok.get(`${path}/state?at=${deleted.position}`)).toMatchObject({ deletion_id, version: 2 });
    expect(await auditor.ok.get(`${path}/state`)).toEqual(repriced.body);
  });

  it('is not found under another type', async () => {
    const { id } = await givenProduct((await givenStore(server)).owner);
    expect(refusal(await server.admin.get(`/audit/entities/store/${id}/history`))).toBe('404 STORE_NOT_FOUND');
    expect((await server.admin.get(`/audit/entities/constructor/${id}/state`)).status).toBe(404);
  });
});

it('events page forwards and backwards, numbered from 1 without gaps', async () => {
  await givenStore(server);
  async function walk(direction, from) {
    const positions = [];
    for (let next = from; next !== null; ) {
      const page = await server.admin.ok.get(`/audit/events?limit=2&${direction}=${next}`);
      positions.push(...page.items.map((event) => event.position));
      next = page.next;
    }
    return positions;
  }
  const { position: head } = await server.anonymous.ok.get('//health/ready');
  const all = Array.from({ length: head }, (_, index) => index + 1);
  expect(await walk('after', 0)).toEqual(all);
  expect(await walk('before', head + 1)).toEqual(all.reverse());
});

it('personal data is sealed in the log and open to auditors; secrets are shown to nobody', async () => {
  const { user } = await givenUser(server, { email: 'zephyr@x.test', first_name: 'Zephyrine' });
  const stored = JSON.stringify(await server.services.log.readAll(null, 1000));
  expect(stored).toContain(user.id);
  expect(stored).not.toMatch(/zephyr|\$argon2|127\.0\.0\.1/i);

  const paths = [
    `/audit/events?entity_id=${user.id}`,
    `/audit/entities/user/${user.id}/history`,
    `/audit/entities/user/${user.id}/state`,
    '/admin/users',
  ];
  for (const path of paths) {
    const shown = JSON.stringify(await server.admin.ok.get(path));
    expect(shown).toContain('Zephyrine');
    expect(shown).not.toMatch(/argon2|password_hash/);
  }
});
