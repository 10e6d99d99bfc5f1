import { beforeAll, describe, expect, it } from 'vitest';
import { unsubscribeToken } from '../../src/commands/commerce/unsubscribe.js';
import { shopArea } from '../../src/pages/shop/area.js';
import { ADDRESS, lastLinkToken } from '../support/customers.js';
import { givenStore, PASSWORD } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { createVisitor } from '../support/visitor.js';
import { errorAt, givenShopper, visitorOf } from './support.js';

const server = useServer();
const RULE = 'Use 8 to 256 characters, with a letter and a digit.';
let acme;
let ann;

beforeAll(async () => {
  acme = await givenStore(server);
  ann = await givenShopper(server, acme);
});

const account = () => ann.client.ok.get('/shop/account');

describe('getting in', () => {
  it('explains a refused registration at its fields, and an unconfirmed address at sign-in', async () => {
    const visitor = visitorOf(server, acme);
    const form = { first_name: 'Bo', last_name: 'Example', email: 'bo@x.test', password: PASSWORD };
    const register = (changes) => visitor.post('/shop/account/register', { ...form, ...changes });
    const refused = await register({ first_name: ' ', last_name: 'x'.repeat(256), email: 'bo' });
    expect(['first_name', 'last_name', 'email'].map((name) => errorAt(refused, name))).toEqual([
      'Please fill this in.',
      expect.stringContaining('too long'),
      expect.stringContaining('name@example.com'),
    ]);
    expect(refused.body).not.toContain(PASSWORD);
    for (const password of ['a1', 'only letters']) expect(errorAt(await register({ password }), 'password')).toBe(RULE);

    const fresh = await visitor.follow(await register({}));
    expect((await visitor.follow(await register({ email: ann.customer.email }))).body).toBe(fresh.body);
    expect((await visitor.post('/shop/account/login', form)).body).toMatch(
      /Confirm your email first.*Send a new link/s,
    );
  });

  it("keeps the cookie to the shop's path, and returns only to the same shop", async () => {
    const base = `/stores/${acme.store.subdomain}/shop`;
    const signIn = (next) =>
      createVisitor(server).post(`${base}/account/login?${new URLSearchParams({ next })}`, {
        email: ann.customer.email,
        password: PASSWORD,
      });
    const { location, headers } = await signIn(`${base}/cart`);
    expect(location).toBe(`${base}/cart`);
    expect(headers['set-cookie'][0]).toMatch(new RegExp(`^customer_token=.*; Path=${base}; HttpOnly; SameSite=Lax$`));
    for (const next of ['//elsewhere.test', `${base}/../../../admin`])
      expect((await signIn(next)).location).toBe(`${base}/account/dashboard`);
  });

  it('takes no token of another store', async () => {
    const visitor = visitorOf(server, await givenStore(server));
    visitor.cookies.set('customer_token', ann.visitor.cookies.get('customer_token'));
    expect((await visitor.get('/shop/account/export')).location).toContain('/shop/account/login');
    expect((await visitor.get('/shop')).body).toContain('Sign in');
  });

  it('says how long a locked account must wait', async () => {
    const guess = () => visitorOf(server, acme).post('/shop/account/login', { email: 'no@x.test', password: 'guess' });
    let answer = await guess();
    expect(answer.body).toContain('The email or the password is not right.');
    for (let tries = 0; tries < 20 && answer.status !== 429; tries++) answer = await guess();
    expect(answer.body).toMatch(/Try again in \d+ min/);
  });
});

describe('the account', () => {
  it('saves the profile, and unsubscribes only when the page is sent', async () => {
    const { visitor, customer } = ann;
    const profile = { first_name: 'Anna', last_name: 'Sample', preferred_language: 'lb', marketing_consent: 'true' };
    const blank = await visitor.post('/shop/account/profile', { ...profile, last_name: '' });
    expect(errorAt(blank, 'last_name')).toBe('Please fill this in.');
    await visitor.post('/shop/account/profile', profile);

    const reader = visitorOf(server, acme);
    const link = `/shop/account/unsubscribe?token=${unsubscribeToken(server.services, customer.id)}`;
    expect((await reader.get(link)).status).toBe(200);
    expect((await reader.post(`${link}x`)).body).toContain('This link is not valid');
    expect(await account()).toMatchObject({ ...profile, marketing_consent: true });
    expect((await reader.follow(await reader.post(link))).body).toContain('You are unsubscribed.');
    expect((await account()).marketing_consent).toBe(false);
  });

  it('keeps addresses', async () => {
    const { visitor } = ann;
    expect(
      errorAt(await visitor.post('/shop/account/addresses/new', { ...ADDRESS, line1: '' }), 'line1'),
    ).toBeDefined();
    for (const city of ['First', 'Second']) await visitor.post('/shop/account/addresses/new', { ...ADDRESS, city });
    const [first, second] = (await account()).addresses.map(({ id }) => `/shop/account/addresses/${id}`);
    await visitor.post(`${second}/default`);
    await visitor.post(second, { ...ADDRESS, city: 'Third', postal_code: '' });
    expect((await account()).addresses[1]).toMatchObject({ city: 'Third', postal_code: null, is_default: true });
    await visitor.post(`${first}/remove`);
    expect((await account()).addresses).toHaveLength(1);
    expect((await visitor.get(first)).status).toBe(404);
  });

  it('offers a loyalty card where there is a program, and exports what the API does', async () => {
    const { visitor, client } = ann;
    expect((await visitor.get('/shop/account/dashboard')).body).not.toContain('Loyalty card');
    await acme.owner.ok.post('/merchant/loyalty-program', { name: 'Regulars', points_per_unit: 10 });
    expect((await visitor.get('/shop/account/dashboard')).body).toContain('Get my card');
    await visitor.post('/shop/account/loyalty-card');
    expect((await visitor.follow(await visitor.post('/shop/account/loyalty-card'))).body).toMatch(/0<\/strong> points/);
    const { body, headers } = await visitor.get('/shop/account/export');
    expect(headers['content-disposition']).toContain('attachment');
    expect(body).toEqual(await client.ok.get('/shop/account/export'));
  });

  it('changes the email by a link that asks for no password and works once', async () => {
    const { visitor, customer } = await givenShopper(server, acme);
    const change = (email, password) => visitor.post('/shop/account/email', { email, password });
    expect(errorAt(await change('new@x.test', 'wrong'), 'password')).toBe('This password is not right.');
    expect(errorAt(await change(customer.email, PASSWORD), 'email')).toBe('This is your address already.');
    await change('new@x.test', PASSWORD);

    const link = `/shop/account/verify-email?token=${await lastLinkToken(server, acme.store, customer.email)}`;
    const { body } = await visitor.get(link);
    expect(body).toContain('new@x.test');
    expect(body).not.toContain('type="password"');
    expect((await visitor.post(link)).status).toBe(303);
    expect((await acme.owner.ok.get(`/store/customers/${customer.id}`)).email).toBe('new@x.test');
    for (const again of [await visitor.get(link), await visitor.post(link)])
      expect(again.body.match(/This link has expired/g)).toHaveLength(1);
  });

  it('changes the password, which signs out', async () => {
    const { visitor, customer } = await givenShopper(server, acme);
    const change = (new_password) =>
      visitor.post('/shop/account/password', { current_password: PASSWORD, new_password });
    expect(errorAt(await change('short1'), 'new_password')).toBe(RULE);
    await change('another password 2');
    expect(visitor.cookies.has('customer_token')).toBe(false);
    const signedIn = await visitor.post('/shop/account/login', {
      email: customer.email,
      password: 'another password 2',
    });
    expect(signedIn.status).toBe(303);
  });
});

describe('every page and form', () => {
  it.each(['', '\0', '-1e999', 'x'.repeat(3000)])('answers junk %# without failing', async (junk) => {
    const { visitor } = await givenShopper(server, acme);
    const query = new URLSearchParams(['q', 'category', 'sort', 'page'].map((name) => [name, junk.slice(0, 300)]));
    for (const name of ['next', 'token']) query.set(name, junk);
    for (const { method, path, body } of shopArea.pages.filter((page) => !page.path.endsWith('/logout'))) {
      const address = `${path.replace('{id}', 'junk')}?${query}`;
      const fields = Object.keys(body?.shape ?? {}).map((name) => [name, junk]);
      const { status } = await (method === 'get' ? visitor.get(address) : visitor.post(address, fields));
      expect(status, `${method} ${path}`).toBeLessThan(500);
    }
  });
});
