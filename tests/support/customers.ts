import { mailedToken } from '../../src/credentials/mailed-token.js';
import { PASSWORD, unique } from './fixtures.js';

export const ADDRESS = { line1: '7 Sample Lane', postal_code: '1234', city: 'Testville', country: 'LU' };

export function registerCustomer(shop, fields = {}) {
  const email = `${unique('customer')}@x.test`;
  return shop.ok.post('/shop/auth/register', {
    first_name: 'Ann',
    last_name: 'Example',
    email,
    password: PASSWORD,
    ...fields,
  });
}

/** The token of the last link that was made for this customer. It needs no workers, since no mail is read. */
export async function lastLinkToken(server, store, email) {
  const { event_id } = await server.services.db
    .selectFrom('journal')
    .innerJoin('customers', 'customers.id', 'journal.entity_id')
    .select('event_id')
    .where('customers.store_id', '=', store.id)
    .where('email', '=', email)
    .where('type', 'like', '%Requested')
    .orderBy('position', 'desc')
    .executeTakeFirstOrThrow();
  return mailedToken(server.services.masterKey, event_id);
}

export async function signInCustomer(shop, email, password = PASSWORD) {
  const { user, ...tokens } = await shop.ok.post('/shop/auth/login', { email_or_username: email, password });
  return { customer: user, tokens, client: shop.as(tokens.access_token) };
}

/** A verified customer of what `givenStore` made, and a client signed in as it at that store's address. */
export async function givenCustomer(server, { store, shop }, fields = {}) {
  const { email = `${unique('customer')}@x.test` } = fields;
  await registerCustomer(shop, { ...fields, email });
  await shop.ok.post('/shop/auth/verify-email', {
    token: await lastLinkToken(server, store, email),
    password: PASSWORD,
  });
  return signInCustomer(shop, email);
}

/** `orderOf([mug, 2], [cap, 1])` */
export const orderOf = (...lines) => ({
  items: lines.map(([product, quantity]) => ({ product_id: product.id, quantity })),
});
