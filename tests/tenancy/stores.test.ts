import { describe, expect, it } from 'vitest';
import { refusal, signIn } from '../support/client.js';
import { givenProduct, givenStore, givenUser, PASSWORD } from '../support/fixtures.js';
import { startServer, useServer } from '../support/server.js';

const server = useServer();

describe('stores', () => {
  it('50 concurrent creates of one code, on two nodes, give one store', async ({ onTestFinished }) => {
    const { merchant } = await givenStore(server);
    const second = await startServer(server.env);
    onTestFinished(second.stop);
    const responses = await Promise.all(
      Array.from({ length: 50 }, (_, index) =>
        [server, second][index % 2].admin.post('/admin/stores', {
          merchant_id: merchant.id,
          name: 'Race',
          store_code: index % 3 ? 'raced' : ' RACED ',
        }),
      ),
    );
    expect(responses.filter((response) => response.status === 201)).toHaveLength(1);
    expect(responses.filter((response) => refusal(response) === '409 STORE_ALREADY_EXISTS')).toHaveLength(49);
    expect((await server.admin.ok.get('/admin/stores?store_code=raced')).items).toMatchObject([
      { subdomain: 'raced', currency: 'EUR' },
    ]);
  });

  it.each(['ab', 'www', 'a b c', '-abc', 'x'.repeat(51)])('refuse the code %s', async (store_code) => {
    const response = await server.admin.post('/admin/stores', {
      merchant_id: crypto.randomUUID(),
      name: 'x',
      store_code,
    });
    expect(response.body.details.errors).toMatchObject([{ field: 'store_code' }]);
  });

  it("refuse a change to another store's subdomain", async () => {
    const [a, b] = [await givenStore(server), await givenStore(server)];
    const response = await server.admin.put(`/admin/stores/${a.store.id}`, { subdomain: b.store.subdomain });
    expect([refusal(response), response.body.details]).toEqual(['409 STORE_ALREADY_EXISTS', { field: 'subdomain' }]);
  });

  it("keep one tenant from another's products, by any verb", async () => {
    const [mine, theirs] = [await givenStore(server), await givenStore(server)];
    const product = await givenProduct(theirs.owner);
    const path = `/store/products/${product.id}`;
    for (const response of [
      await mine.owner.get(path),
      await mine.owner.put(path, { name: 'x' }),
      await mine.owner.delete(path),
      await mine.owner.put(`${path}/restore`),
    ]) {
      expect(refusal(response)).toBe('404 PRODUCT_NOT_FOUND');
    }
    expect(await theirs.owner.ok.get(path)).toEqual(product);
    const login = { email_or_username: mine.ownerEmail, password: PASSWORD, store_code: theirs.store.store_code };
    expect(refusal(await server.anonymous.post('/store/auth/login', login))).toBe('404 STORE_NOT_FOUND');
  });

  it('need a code at sign-in only from someone with several', async () => {
    const { merchant, ownerEmail } = await givenStore(server);
    const login = () =>
      server.anonymous.post('/store/auth/login', { email_or_username: ownerEmail, password: PASSWORD });
    expect((await login()).status).toBe(200);
    await server.admin.ok.post('/admin/stores', { merchant_id: merchant.id, name: 'Second', store_code: 'second' });
    expect((await login()).body.details.errors).toMatchObject([{ field: 'store_code' }]);
  });
});

describe('merchants', () => {
  it('link an existing user as owner without touching its password', async () => {
    const { user } = await givenUser(server);
    const merchant = await server.admin.ok.post('/admin/merchants', {
      name: 'M',
      owner_email: user.email.toUpperCase(),
      owner_password: 'something else',
    });
    expect(merchant.owner_user_id).toBe(user.id);
    expect(await (await signIn(server.anonymous, user.email, PASSWORD)).ok.get('/auth/me')).toMatchObject({
      role: 'merchant_owner',
    });
  });

  it('shut a former owner out on its next request', async () => {
    const { merchant, owner } = await givenStore(server);
    await server.admin.ok.put(`/admin/merchants/${merchant.id}`, { owner_user_id: (await givenUser(server)).user.id });
    expect(refusal(await owner.get('/store/products'))).toBe('403 INACTIVE_STORE_MEMBERSHIP');
  });
});
