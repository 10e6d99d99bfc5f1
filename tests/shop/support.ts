import { expect } from 'vitest';
import { givenCustomer } from '../support/customers.js';
import { PASSWORD } from '../support/fixtures.js';
import { createVisitor } from '../support/visitor.js';

export const visitorOf = (server, { store }) => createVisitor(server, { host: `${store.subdomain}.localhost` });

/** A customer, signed in to the API as `client` and to the pages as `visitor`. */
export async function givenShopper(server, tenant) {
  const { customer, client } = await givenCustomer(server, tenant);
  const visitor = visitorOf(server, tenant);
  expect((await visitor.post('/shop/account/login', { email: customer.email, password: PASSWORD })).status).toBe(303);
  return { customer, client, visitor };
}

export const hiddenFields = ({ body }) =>
  Object.fromEntries([...body.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map((found) => found.slice(1)));

/** The names on a catalog page. */
export const listed = ({ body }) => [...body.matchAll(/<h2><a [^>]+>(.*?)<\/a>/g)].map(([, name]) => name);

/** The error that stands beside an input. */
export const errorAt = ({ body }, name) => body.match(new RegExp(`id="[^"]*-${name}-error">(.*?)<`))?.[1];
