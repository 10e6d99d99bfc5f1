import { beforeAll, describe, expect, it } from 'vitest';
import { failCampaignsUnderWay } from '../../src/commands/commerce/campaigns.js';
import { systemContext } from '../../src/commands/context.js';
import { refusal } from '../support/client.js';
import { ADDRESS, givenCustomer, orderOf, registerCustomer } from '../support/customers.js';
import { givenProduct, givenStore, PASSWORD } from '../support/fixtures.js';
import { mailedLink, mailsTo } from '../support/mailbox.js';
import { startServer, useServer } from '../support/server.js';

const server = useServer({}, { workers: true });
const NEWS = { subject: 'New mugs', body: 'Come <b>now</b>.\n\nThey go fast.' };
let acme;

beforeAll(async () => {
  acme = await givenStore(server, { name: 'Acme & Co' });
});

const mailsAbout = async (node, { email }, subject) =>
  (await mailsTo(node, email)).filter((mail) => mail.subject.includes(subject));
const statusOf = ({ owner }, { id }) => expect.poll(async () => (await owner.ok.get(`/store/campaigns/${id}`)).status);

describe('mail to customers', () => {
  it("carries working links to the store's pages, whatever the request's host", async () => {
    const pages = `${server.anonymous.origin}/stores/${acme.store.subdomain}/shop/account`;
    const email = 'lea@x.test';
    await registerCustomer(acme.shop, { email, preferred_language: 'de' });
    const first = await mailedLink(server, email);
    expect(first).toMatchObject({
      subject: 'Bestätigen Sie Ihre E-Mail-Adresse',
      link: `${pages}/verify-email?token=${first.token}`,
    });
    await acme.shop.ok.post('/shop/auth/resend-verification', { email });
    await acme.shop.ok.post('/shop/auth/verify-email', {
      token: (await mailedLink(server, email, 2)).token,
      password: PASSWORD,
    });

    await acme.shop.ok.post('/shop/auth/forgot-password', { email });
    const { link, token } = await mailedLink(server, email, 3);
    expect(link).toBe(`${pages}/reset-password?token=${token}`);
    await acme.shop.ok.post('/shop/auth/reset-password', { reset_token: token, new_password: PASSWORD });
    await expect.poll(() => mailsAbout(server, { email }, 'wurde geändert')).toHaveLength(1);
  });

  it('sends the link for a new email to that address', async () => {
    const { client } = await givenCustomer(server, acme);
    await client.ok.put('/shop/account/email', { email: 'moved@x.test', password: PASSWORD });
    await acme.shop.ok.post('/shop/auth/verify-email', { token: (await mailedLink(server, 'moved@x.test')).token });
    expect((await client.ok.get('/shop/account')).email).toBe('moved@x.test');
  });

  it('confirms an order', async () => {
    const { customer, client } = await givenCustomer(server, acme);
    const mug = await givenProduct(acme.owner, {
      name: '<i>Mug</i>',
      options: { Size: 'M' },
      price_cents: 1250,
      stock: 2,
    });
    const { order_number } = await client.ok.post('/shop/orders', { ...orderOf([mug, 2]), shipping_address: ADDRESS });
    await expect.poll(() => mailsAbout(server, customer, order_number)).toHaveLength(1);
    const [{ text, html }] = await mailsAbout(server, customer, order_number);
    expect(text).toContain('2 × <i>Mug</i>, M: €25.00\nTotal: €25.00');
    expect(text).toContain('7 Sample Lane, 1234 Testville, LU');
    expect(html).toContain('&lt;i&gt;Mug');
  });
});

describe('a campaign', () => {
  it('reaches each consenting, verified customer once, who can unsubscribe with one click', async () => {
    const own = await givenStore(server);
    const agreed = { marketing_consent: true };
    const [reader, silent, inactive, elsewhere] = await Promise.all([
      givenCustomer(server, own, agreed),
      givenCustomer(server, own),
      givenCustomer(server, own, agreed),
      givenCustomer(server, acme, agreed),
      registerCustomer(own.shop, { ...agreed, email: 'unverified@x.test' }),
    ]);
    await own.owner.ok.put(`/store/customers/${inactive.customer.id}`, { is_active: false });
    const campaign = await own.owner.ok.post('/store/campaigns', NEWS);
    const send = ({ owner }) => owner.post(`/store/campaigns/${campaign.id}/send`);
    expect(refusal(await send(acme))).toBe('404 CAMPAIGN_NOT_FOUND');
    expect((await Promise.all([send(own), send(own)])).map((response) => response.status).sort()).toEqual([200, 409]);
    await statusOf(own, campaign).toBe('sent');
    expect(await own.owner.ok.get(`/store/campaigns/${campaign.id}`)).toMatchObject({
      recipient_count: 1,
      sent_count: 1,
    });
    for (const { customer } of [silent, inactive, elsewhere, { customer: { email: 'unverified@x.test' } }])
      expect(await mailsAbout(server, customer, NEWS.subject)).toEqual([]);

    const [mail, ...repeats] = await mailsAbout(server, reader.customer, NEWS.subject);
    expect(repeats).toEqual([]);
    expect(mail.html).toContain('Come &lt;b&gt;now');
    const header = (name) => mail.headerLines.find(({ key }) => key === name).line;
    expect(header('list-unsubscribe-post')).toMatch(/: List-Unsubscribe=One-Click$/);
    const { pathname, search } = new URL(header('list-unsubscribe').match(/<(\S+)>/)[1]);
    const click = (client, path) => client.post(path, new URLSearchParams({ 'List-Unsubscribe': 'One-Click' }));
    const forged = search.replace(reader.customer.id, silent.customer.id);
    expect(refusal(await click(own.shop, `/shop/unsubscribe${forged}`))).toBe('422 INVALID_UNSUBSCRIBE_TOKEN');
    expect(refusal(await click(acme.shop, `/shop/unsubscribe${search}`))).toBe('422 INVALID_UNSUBSCRIBE_TOKEN');
    const opened = await server.anonymous.get(`/${pathname}${search}`);
    expect(mail.text).toContain(`Unsubscribe:\n${opened.headers.location}\n`);
    expect((await reader.client.ok.get('/shop/account')).marketing_consent).toBe(true);
    for (const _ of [1, 2]) expect((await click(server.anonymous, `/${pathname}${search}`)).status).toBe(200);
    expect((await reader.client.ok.get('/shop/account')).marketing_consent).toBe(false);
  });

  it('that was marked as failed sends nothing more', async ({ onTestFinished }) => {
    const idle = await startServer();
    onTestFinished(idle.stop);
    const own = await givenStore(idle);
    const { customer } = await givenCustomer(idle, own, { marketing_consent: true });
    const [cut, draft] = await Promise.all(
      [NEWS, { ...NEWS, subject: 'Later' }].map((body) => own.owner.ok.post('/store/campaigns', body)),
    );
    await own.owner.ok.post(`/store/campaigns/${cut.id}/send`);
    expect(await failCampaignsUnderWay(systemContext(idle.services))).toBe(1);

    onTestFinished((await startServer(idle.env, { workers: true })).stop);
    await own.owner.ok.post(`/store/campaigns/${draft.id}/send`);
    await statusOf(own, draft).toBe('sent');
    await expect.poll(() => idle.sql("select from deliveries where status = 'pending'")).toEqual([]);
    await statusOf(own, cut).toBe('failed');
    expect(await mailsAbout(idle, customer, NEWS.subject)).toEqual([]);
  });
});
