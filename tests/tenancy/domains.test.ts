import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { storeBranding } from '../../src/queries/tenancy/branding.js';
import { isStoreHost } from '../../src/queries/tenancy/find-shop.js';
import { refusal } from '../support/client.js';
import { givenPublishedDomain, givenVerifiedDomain, startDnsServer } from '../support/dns.js';
import { givenProduct, givenStore, unique } from '../support/fixtures.js';
import { expectRebuildToChangeNothing } from '../support/read-models.js';
import { useServer } from '../support/server.js';
import { givenMember } from '../support/team.js';

const dns = await startDnsServer();
afterAll(dns.stop);
const server = useServer({
  DNS_SERVERS: dns.address,
  PLATFORM_DOMAIN: 'mall.test',
  PUBLIC_URL: 'https://office.mall.test',
});

/** A store whose only product is named after it, so that an answer tells which store gave it. */
async function givenShop() {
  const tenant = await givenStore(server);
  await givenProduct(tenant.owner, { name: tenant.store.subdomain });
  return { ...tenant, name: tenant.store.subdomain };
}

async function shopAt(host, prefix = '') {
  const { body } = await server.anonymous.get(`/${prefix}/api/v1/shop/products`, { host });
  return body.error_code ?? body.items[0].name;
}

const newName = () => `${unique('shop')}.example`;
const pathOf = (domain) => `/store/domains/${domain.id}`;
let a;
let b;

beforeAll(async () => {
  [a, b] = [await givenShop(), await givenShop()];
});

describe('finding the store', () => {
  it('goes by custom domain, then subdomain, then path, whatever the port, case or trailing dot', async () => {
    await givenVerifiedDomain(dns, a.owner, { domain: 'first.example' });
    const toB = `/stores/${b.name}`;
    expect(await shopAt('FIRST.Example.:8443', toB)).toBe(a.name);
    expect(await shopAt(`${a.name.toUpperCase()}.Mall.test.:80`, toB)).toBe(a.name);
    for (const host of ['mall.test', 'office.mall.test', 'www.mall.test', 'unknown.example', '[::1]:8000']) {
      expect([await shopAt(host, toB), await shopAt(host)]).toEqual([b.name, 'STORE_NOT_FOUND']);
    }
    for (const host of [
      'nobody.mall.test',
      `x.${a.name}.mall.test`,
      `${a.name}.mall.test.example`,
      'www.first.example',
    ]) {
      expect(await shopAt(host)).toBe('STORE_NOT_FOUND');
    }
  });

  it('finds no inactive store, at any of its addresses', async () => {
    const { owner, store, name } = await givenShop();
    const { domain } = await givenVerifiedDomain(dns, owner, { domain: newName() });
    await server.admin.ok.put(`/admin/stores/${store.id}`, { is_active: false });
    const found = [
      await shopAt(domain),
      await shopAt(`${name}.mall.test`),
      await shopAt('mall.test', `/stores/${name}`),
    ];
    expect(found).toEqual(Array(3).fill('STORE_NOT_FOUND'));
  });

  it("tells stores' hosts from the staff's, which no store can take", async () => {
    const verified = await givenVerifiedDomain(dns, a.owner, { domain: newName() });
    await a.owner.ok.put(pathOf(verified), { is_active: false });
    const claimed = await a.owner.ok.post('/store/domains', { domain: newName() });
    const ask = (hosts) => Promise.all(hosts.map((host) => isStoreHost(server.services, host)));
    expect(await ask([`${verified.domain}:443`, `${a.name}.mall.test`, 'future.mall.test'])).not.toContain(false);
    expect(
      await ask([claimed.domain, 'mall.test', 'Office.mall.test', 'admin.mall.test', '127.0.0.1:80']),
    ).not.toContain(true);
    expect(refusal(await server.admin.put(`/admin/stores/${a.store.id}`, { subdomain: 'office' }))).toBe(
      '422 VALIDATION_ERROR',
    );
  });
});

describe('a domain', () => {
  it.each([
    [' HTTPS://Pasted.Example:8443/a/b?c#d ', 'pasted.example'],
    ['www.dotted.example.', 'www.dotted.example'],
    ['Bücher.example/', 'xn--bcher-kva.example'],
  ])('typed as %s is %s', async (typed, domain) => {
    const added = await b.owner.ok.post('/store/domains', { domain: typed });
    expect(added).toMatchObject({ domain, is_verified: false, is_active: false });
    expect(refusal(await b.owner.post('/store/domains', { domain }))).toBe('409 DOMAIN_ALREADY_EXISTS');
    await b.owner.ok.delete(pathOf(added));
  });

  it.each([
    ...['mall.test', 'https://X.Mall.test.', 'co.uk', 'example', '', '192.0.2.1', '[2001:db8::1]', '*.x.example'],
    ...['a b.example', 'a..example', '-a.example', 'ann@x.example', 'ftp://x.example', `${'a'.repeat(64)}.example`],
    `${'abc.'.repeat(60)}example`,
  ])('cannot be %s', async (domain) => {
    expect((await b.owner.post('/store/domains', { domain })).body.details.errors).toMatchObject([{ field: 'domain' }]);
  });

  it('serves the shop only once DNS shows its token, and while it is active', async () => {
    const domain = await a.owner.ok.post('/store/domains', { domain: 'proof.example' });
    const { txt_record } = await a.owner.ok.get(`${pathOf(domain)}/verification-instructions`);
    expect(txt_record).toEqual({
      type: 'TXT',
      name: '_retrace-verify.proof.example',
      value: domain.verification_token,
    });
    const verify = () => a.owner.post(`${pathOf(domain)}/verify`);

    expect(refusal(await verify())).toBe('422 DOMAIN_VERIFICATION_FAILED');
    for (const records of [[], ['another token']]) {
      dns.txt.set(txt_record.name, records);
      expect(refusal(await verify())).toBe('422 DOMAIN_VERIFICATION_FAILED');
    }
    expect(refusal(await a.owner.put(pathOf(domain), { is_active: true, is_verified: true }))).toBe(
      '409 DOMAIN_NOT_VERIFIED',
    );
    expect(await shopAt('proof.example')).toBe('STORE_NOT_FOUND');

    dns.txt.set(txt_record.name, ['unrelated', [txt_record.value.slice(0, 9), txt_record.value.slice(9)]]);
    dns.isFailing = true;
    const outage = await verify();
    dns.isFailing = false;
    expect(refusal(outage)).toBe('503 SERVICE_UNAVAILABLE');
    expect((await verify()).body).toMatchObject({ is_verified: true, is_active: true, version: 2 });
    expect(await shopAt('proof.example')).toBe(a.name);

    await a.owner.ok.put(pathOf(domain), { is_active: false });
    expect((await verify()).body).toMatchObject({ is_active: false, version: 3 });
    expect(await shopAt('proof.example')).toBe('STORE_NOT_FOUND');
  });

  it('may be claimed by two stores, of which one can verify it, in a race too', async () => {
    const domain = newName();
    const claims = [
      await givenPublishedDomain(dns, a.owner, { domain }),
      await givenPublishedDomain(dns, b.owner, { domain }),
    ];
    const verify = (index) => [a, b][index].owner.post(`${pathOf(claims[index])}/verify`);
    const statuses = (await Promise.all([verify(0), verify(1)])).map(({ status }) => status);
    expect(statuses.toSorted()).toEqual([200, 409]);

    const winner = statuses.indexOf(200);
    await [a, b][winner].owner.ok.delete(pathOf(claims[winner]));
    expect((await verify(1 - winner)).status).toBe(200);
    expect(refusal(await [a, b][winner].owner.post('/store/domains', { domain }))).toBe('409 DOMAIN_ALREADY_EXISTS');
  });

  it('is one of at most ten, with one primary, in a race too', async () => {
    const { owner } = await givenStore(server);
    const add = () => owner.post('/store/domains', { domain: newName(), is_primary: true });
    const responses = await Promise.all(Array.from({ length: 12 }, add));
    expect(responses.filter(({ status }) => status !== 201).map(refusal)).toEqual(
      Array(2).fill('409 DOMAIN_LIMIT_REACHED'),
    );
    const { items } = await owner.ok.get('/store/domains');
    await Promise.all(items.map((domain) => owner.ok.put(pathOf(domain), { is_primary: true })));
    expect((await owner.ok.get('/store/domains?is_primary=true')).total).toBe(1);
  });

  it("carries customers' links only while it is primary, verified and active", async () => {
    const baseUrl = async () => (await storeBranding(server.services, b.store.id)).base_url;
    const byPath = `https://office.mall.test/stores/${b.name}`;
    const domain = await givenPublishedDomain(dns, b.owner, { domain: 'links.example', is_primary: true });
    expect(await baseUrl()).toBe(byPath);
    await b.owner.ok.post(`${pathOf(domain)}/verify`);
    expect(await baseUrl()).toBe('https://links.example');
    for (const flags of [{ is_active: false }, { is_active: true, is_primary: false }]) {
      await b.owner.ok.put(pathOf(domain), flags);
      expect(await baseUrl()).toBe(byPath);
    }
  });

  it("of a deleted store blocks nobody, and then blocks that store's restore", async () => {
    const gone = await givenShop();
    const domain = await givenVerifiedDomain(dns, gone.owner, { domain: newName() });
    const merchant = `/admin/merchants/${gone.merchant.id}`;
    expect((await server.admin.ok.delete(merchant)).affected).toEqual({ merchants: 1, stores: 1, products: 1 });
    expect(await shopAt(domain.domain)).toBe('STORE_NOT_FOUND');
    expect(refusal(await server.admin.get(`/admin/stores/${gone.store.id}/domains`))).toBe('404 STORE_NOT_FOUND');

    const taken = await givenVerifiedDomain(dns, b.owner, { domain: domain.domain });
    expect(await shopAt(domain.domain)).toBe(b.name);
    expect((await server.admin.put(`${merchant}/restore?cascade=true`)).body).toMatchObject({
      error_code: 'RESTORE_CONFLICT',
      details: { conflicts: [{ entity_type: 'domain', entity_id: domain.id, field: 'domain' }] },
    });

    await server.admin.ok.delete(`/admin/stores/${b.store.id}/domains/${taken.id}`);
    await server.admin.ok.put(`${merchant}/restore?cascade=true`);
    expect(await shopAt(domain.domain)).toBe(gone.name);
    expect(await gone.owner.ok.get(pathOf(domain))).toEqual(domain);
  });

  it("is out of reach of another store, and of its own store's manager", async () => {
    const domain = await givenPublishedDomain(dns, a.owner, { domain: newName() });
    const { client: manager } = await givenMember(server, a, 'manager');
    for (const [client, path, expected] of [
      [b.owner, pathOf(domain), '404 DOMAIN_NOT_FOUND'],
      [server.admin, `/admin/stores/${b.store.id}/domains/${domain.id}`, '404 DOMAIN_NOT_FOUND'],
      [manager, pathOf(domain), '403 INSUFFICIENT_STORE_PERMISSIONS'],
    ]) {
      const responses = [
        await client.get(path),
        await client.get(`${path}/verification-instructions`),
        await client.post(`${path}/verify`),
        await client.put(path, { is_primary: true }),
        await client.delete(path),
      ];
      expect(responses.map(refusal)).toEqual(Array(5).fill(expected));
    }
  });
});

it('a rebuild gives the same rows', () => expectRebuildToChangeNothing(server));
