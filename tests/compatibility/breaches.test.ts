import { expect, it } from 'vitest';
import { breaches } from './breaches.js';
import { release } from './releases.js';

const whole = JSON.parse(release('format-1').read('openapi.json.gz'));
const [PRODUCTS, TOKEN] = ['/api/v1/store/products', '/api/v1/auth/token'];
const released = { ...whole, paths: { [PRODUCTS]: whole.paths[PRODUCTS], [TOKEN]: whole.paths[TOKEN] } };

/** What the check says once `change` has been made to a copy of the released document. */
function after(change) {
  const document = structuredClone(released);
  const { get: list, post: create } = document.paths[PRODUCTS];
  const token = document.paths[TOKEN].post;
  change({
    document,
    list,
    create,
    token,
    parameter: (name) => list.parameters.find((one) => one.name === name),
    body: create.requestBody.content['application/json'].schema,
    grants: token.requestBody.content['application/x-www-form-urlencoded'].schema.oneOf,
    product: document.components.schemas.Product,
  });
  return breaches(released, document).join('\n');
}

const set = Object.assign;

it.each([
  ['POST /api/v1/store/products: is gone', ({ document }) => delete document.paths[PRODUCTS].post],
  ['has another operation id', ({ list }) => set(list, { operationId: 'products' })],
  ['newly requires a token', ({ token, list }) => set(token, { security: list.security })],
  ['sku is gone', ({ parameter }) => set(parameter('sku'), { name: 'code' })],
  ['newly requires sku', ({ parameter }) => set(parameter('sku'), { required: true })],
  ['newly requires shelf', ({ list }) => list.parameters.push({ name: 'shelf', in: 'query', required: true })],
  ['newly requires a body', ({ list, create }) => set(list, { requestBody: create.requestBody })],
  ['sort_order no longer takes "desc"', ({ parameter }) => parameter('sort_order').schema.enum.pop()],
  ['sort_order has another default', ({ parameter }) => set(parameter('sort_order').schema, { default: 'desc' })],
  ['limit has a lower maximum', ({ parameter }) => set(parameter('limit').schema, { maximum: 500 })],
  ['body.category is gone', ({ body }) => delete body.properties.category],
  ['body newly requires category', ({ body }) => body.required.push('category')],
  ['body.category no longer takes null', ({ body }) => set(body.properties.category, { type: 'string' })],
  ['body.category takes listed values only', ({ body }) => set(body.properties.category, { enum: ['Mugs'] })],
  ['body.sku has a higher minLength', ({ body }) => set(body.properties.sku, { minLength: 3 })],
  ['body.sku has another pattern', ({ body }) => set(body.properties.sku, { pattern: '^[A-Z]+$' })],
  ['body.options refuses other fields', ({ body }) => set(body.properties.options, { additionalProperties: false })],
  ['body as application/json is gone', ({ create }) => set(create.requestBody, { content: {} })],
  ['body has lost one of its forms', ({ grants }) => grants.pop()],
  ['body has lost one of its forms', ({ grants }) => grants[0].required.push('scope')],
  ['no longer answers 201', ({ create }) => set(create, { responses: { 200: create.responses[201] } })],
  ['200.items[].sku is gone', ({ product }) => delete product.properties.sku],
  ['201 may lack id', ({ product }) => product.required.shift()],
  ['201.name may now be null', ({ product }) => set(product.properties.name, { type: ['string', 'null'] })],
  ['201.name has a new form', ({ product }) => set(product.properties.name, { anyOf: [{ type: 'string' }, {}] })],
  ['201.price_cents may now be number', ({ product }) => set(product.properties.price_cents, { type: 'number' })],
  ['201.id has another format', ({ product }) => delete product.properties.id.format],
  ['422.error_code is gone', ({ document }) => delete document.components.schemas.Error.properties.error_code],
])('a planted break is found: %s', (expected, change) => {
  expect(after(change)).toContain(expected);
});

it('additions and looser limits are no break', () => {
  const found = after(({ document, list, parameter, body, grants, product }) => {
    document.paths['/api/v1/shelves'] = { get: list };
    list.parameters.push({ name: 'shelf', in: 'query', required: false, schema: { type: 'string' } });
    parameter('sort_by').schema.enum.push('stock');
    parameter('limit').schema.maximum = 5000;
    body.properties.shelf = { type: 'string' };
    body.required.pop();
    grants.unshift({ type: 'object', required: ['code'] });
    product.properties.shelf = { type: 'string' };
    product.required.push('shelf');
    product.properties.category.type = 'string';
  });
  expect(found).toBe('');
});
