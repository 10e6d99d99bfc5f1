import { beforeAll, describe, expect, it } from 'vitest';
import { openApiDocument } from '../../src/http/openapi.js';
import { routes } from '../../src/http/routes.js';
import { breaches } from './breaches.js';
import { publicNames } from './names.js';
import { releases } from './releases.js';

let current;
beforeAll(async () => {
  current = await publicNames();
}, 180_000);

describe.each(releases())('a program written against $name', ({ read }) => {
  it('finds every operation, parameter and field as it was', () => {
    expect(breaches(JSON.parse(read('openapi.json.gz')), openApiDocument(routes))).toEqual([]);
  });

  it.each(['commands', 'settings', 'error_codes'])('finds all its %s', (kind) => {
    const released = JSON.parse(read('names.json'))[kind];
    expect(released.length).toBeGreaterThan(10);
    expect(released.filter((name) => !current[kind].includes(name))).toEqual([]);
  });
});
