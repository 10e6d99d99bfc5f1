import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { localPath } from '../../src/pages/addresses.js';
import { areas } from '../../src/pages/areas.js';
import { formValues } from '../../src/pages/form-values.js';

describe('the way back after signing in', () => {
  it.each([
    'https://elsewhere.test/',
    '//elsewhere.test',
    '/\\elsewhere.test',
    '/\t/elsewhere.test',
    '/.//elsewhere.test',
    'admin',
    '',
  ])('is never %j', (wanted) => expect(localPath(wanted)).toBeUndefined());

  it('keeps a query, and stays below the path that it is given', () => {
    expect(localPath('/admin/stores?name=a%20b')).toBe('/admin/stores?name=a%20b');
    expect(localPath('/shop', '/shop')).toBe('/shop');
    expect(localPath('/shop/../admin', '/shop')).toBeUndefined();
    expect(localPath('/shopping', '/shop')).toBeUndefined();
  });

  it('stays on the host and fits in a header, whatever is asked for', () => {
    const pieces = fc.constantFrom('/', '\\', '.', '..', '\t', '\r\n', '%2f', '%2e', '@', ':', '?', '#', 'é', 'host');
    const staysHome = fc.property(fc.array(pieces), (parts) => {
      const path = localPath(`/${parts.join('')}`) ?? '/';
      expect(new URL(path, 'https://home.test').origin).toBe('https://home.test');
      expect(path).toMatch(/^[!-~]+$/);
    });
    fc.assert(staysHome, { seed: 8, numRuns: 2000 });
  });
});

describe("a form's text", () => {
  const schema = z.strictObject({
    name: z.string(),
    note: z.string().nullish(),
    code: z.string().optional(),
    amount: z.int().optional(),
    active: z.boolean().optional(),
    tags: z.array(z.string()).optional(),
    colors: z.object({ primary: z.string() }).optional(),
  });
  const read = (text) => formValues(schema, new URLSearchParams(text));

  it('takes the types of the schema', () => {
    expect(read('name=7&amount=7&active=false&active=true&tags=&tags=a&tags=b&colors.primary=red&other=x')).toEqual({
      name: '7',
      amount: 7,
      active: true,
      tags: ['a', 'b'],
      colors: { primary: 'red' },
    });
  });

  it('tells a blank from what was not sent', () => {
    expect(read('name=&note=&code=&amount=&active=false&tags=')).toEqual({
      name: '',
      note: null,
      active: false,
      tags: [],
    });
    expect(read('')).toEqual({});
  });

  it('leaves what is no number for the schema to refuse', () => {
    expect(read('amount=0x10')).toEqual({ amount: '0x10' });
  });
});

describe.each(areas)('the pages under $root', ({ pages }) => {
  it('have no path twice', () => {
    const paths = pages.map(({ method, path }) => `${method} ${path}`);
    expect(paths).toEqual([...new Set(paths)]);
  });

  it('give a page that is shown again every parameter that it needs', () => {
    const lacking = pages.filter(({ path, page }) =>
      page?.path.match(/\{\w+\}/g)?.some((name) => !path.includes(name)),
    );
    expect(lacking.map(({ path }) => path)).toEqual([]);
  });
});
