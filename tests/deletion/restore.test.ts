import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { decideNewProduct } from '../../src/commands/commerce/products.js';
import { systemContext } from '../../src/commands/context.js';
import { create } from '../../src/commands/execute.js';
import { product } from '../../src/events/commerce/product.js';
import { refusal } from '../support/client.js';
import { givenProduct, givenStore } from '../support/fixtures.js';
import { expectRebuildToChangeNothing } from '../support/read-models.js';
import { useServer } from '../support/server.js';

const server = useServer();

describe('a deleted store', () => {
  it('comes back with everything but what had been deleted before it', async () => {
    const { store, owner } = await givenStore(server);
    const [gone, ...kept] = [await givenProduct(owner), await givenProduct(owner), await givenProduct(owner)];
    const path = `/admin/stores/${store.id}`;
    await owner.ok.delete(`/store/products/${gone.id}`);

    const affected = { stores: 1, products: 2 };
    expect(await server.admin.ok.delete(`${path}?dry_run=true`)).toMatchObject({ deletion_id: null, affected });
    const deletion = await server.admin.ok.delete(path);
    expect(deletion.affected).toEqual(affected);
    for (const response of [
      await owner.get('/store/products'),
      await server.admin.get(path),
      await server.admin.delete(path),
    ]) {
      expect(refusal(response)).toBe('404 STORE_NOT_FOUND');
    }

    expect(await server.admin.ok.put(`${path}/restore?cascade=true`)).toMatchObject({
      deletion_id: deletion.deletion_id,
      affected,
    });
    expect((await owner.ok.get('/store/products')).items).toEqual(kept);
    expect(await server.admin.ok.get(`/admin/deletions/${deletion.deletion_id}`)).toMatchObject({
      entity_id: store.id,
      affected,
      restored: affected,
    });
    expect(refusal(await server.admin.put(`${path}/restore?cascade=true`))).toBe('409 NOT_DELETED');
  });

  it('frees its code, and then cannot come back until the code is free again', async () => {
    const { store, merchant } = await givenStore(server);
    await server.admin.ok.delete(`/admin/merchants/${merchant.id}`);
    const rival = await givenStore(server, { store_code: store.store_code, subdomain: 'elsewhere' });
    const restore = () => server.admin.put(`/admin/merchants/${merchant.id}/restore?cascade=true`);

    const refused = await restore();
    expect(refusal(refused)).toBe('409 RESTORE_CONFLICT');
    expect(refused.body.details.conflicts).toEqual([
      { entity_type: 'store', entity_id: store.id, field: 'store_code' },
    ]);
    expect((await server.admin.get(`/admin/merchants/${merchant.id}`)).status).toBe(404);
    expect(refusal(await server.admin.put(`/admin/stores/${store.id}/restore`))).toBe('409 PARENT_DELETED');

    await server.admin.ok.delete(`/admin/stores/${rival.store.id}`);
    expect((await restore()).body.affected).toEqual({ merchants: 1, stores: 1 });
  });

  it('takes in a product that raced its deletion, and brings it back', async () => {
    const { store, owner } = await givenStore(server);
    const { deletion_id } = await server.admin.ok.delete(`/admin/stores/${store.id}`);
    // As a request would whose guard had passed just before.
    const late = await create(systemContext(server.services), product, {
      decide: () => decideNewProduct(store.id, { sku: 'LATE', name: 'Late', price_cents: 1 }),
    });
    expect(await server.admin.ok.get(`/audit/entities/product/${late.id}/state`)).toMatchObject({ deletion_id });

    await server.admin.ok.put(`/admin/stores/${store.id}/restore?cascade=true`);
    expect((await owner.ok.get('/store/products')).items).toMatchObject([{ id: late.id }]);
    await expectRebuildToChangeNothing(server);
  });
});

it('a merchant cannot come back without its owner', async () => {
  const { merchant } = await givenStore(server);
  await server.admin.ok.delete(`/admin/merchants/${merchant.id}`);
  await server.admin.ok.delete(`/admin/users/${merchant.owner_user_id}`);
  const refused = await server.admin.put(`/admin/merchants/${merchant.id}/restore`);
  expect(refused.body.details.conflicts).toEqual([
    { entity_type: 'merchant', entity_id: merchant.id, field: 'owner_user_id' },
  ]);
});

it('a restore and a create that race for one SKU have one winner', async () => {
  const { owner } = await givenStore(server);
  for (let round = 0; round < 5; round++) {
    const { id, sku } = await givenProduct(owner);
    await owner.ok.delete(`/store/products/${id}`);
    const results = await Promise.all([
      owner.put(`/store/products/${id}/restore`),
      owner.post('/store/products', { sku: sku.toLowerCase(), name: 'x', price_cents: 1 }),
    ]);
    expect(results.filter((result) => result.status === 409)).toHaveLength(1);
  }
});

it('an unknown deletion id is 404', async () => {
  const { store } = await givenStore(server);
  expect(
    refusal(await server.admin.put(`/admin/stores/${store.id}/restore?cascade=true&deletion_id=${randomUUID()}`)),
  ).toBe('404 DELETION_NOT_FOUND');
});
