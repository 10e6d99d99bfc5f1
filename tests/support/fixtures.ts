import { signIn } from './client.js';

export const PASSWORD = 'a fine password 1';

let counter = 0;
export const unique = (prefix) => `${prefix}-${++counter}`;

/** A user, and a client signed in as it. */
export async function givenUser(server, fields = {}) {
  const user = await server.admin.ok.post('/admin/users', {
    email: `${unique('user')}@x.test`,
    password: PASSWORD,
    ...fields,
  });
  return { user, client: await signIn(server.anonymous, user.email, PASSWORD) };
}

export async function signInToStore(server, email_or_username, store_code, password = PASSWORD) {
  const { access_token } = await server.anonymous.ok.post('/store/auth/login', {
    email_or_username,
    password,
    store_code,
  });
  return server.anonymous.as(access_token);
}

/** A merchant with one store; `owner` is signed in to the store, and `shop` is a visitor at its subdomain. */
export async function givenStore(server, fields = {}) {
  const ownerEmail = `${unique('owner')}@x.test`;
  const merchant = await server.admin.ok.post('/admin/merchants', {
    name: unique('Merchant'),
    owner_email: ownerEmail,
    owner_password: PASSWORD,
  });
  const store = await server.admin.ok.post('/admin/stores', {
    merchant_id: merchant.id,
    store_code: unique('store'),
    name: unique('Store'),
    ...fields,
  });
  return {
    merchant,
    store,
    ownerEmail,
    owner: await signInToStore(server, ownerEmail, store.store_code),
    shop: server.anonymous.with({ host: `${store.subdomain}.localhost` }),
  };
}

export function givenProduct(staff, fields = {}) {
  return staff.ok.post('/store/products', {
    sku: unique('SKU'),
    name: unique('Product'),
    price_cents: 1000,
    ...fields,
  });
}

export function givenAssessment(server, fields = {}) {
  return server.admin.ok.post('/assessments', { name: unique('Assessment'), assessment_type: 'PurpleTeam', ...fields });
}
