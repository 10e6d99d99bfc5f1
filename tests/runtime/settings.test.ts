import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { readSettings, SETTING_NAMES } from '../../src/settings/settings.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

it('docs/settings.md lists every setting', () => {
  expect(SETTING_NAMES.filter((name) => !read('docs/settings.md').includes(`\`${name}\``))).toEqual([]);
});

it('docker-compose.yml gives valid settings, has no default secret, and publishes on loopback only', () => {
  const { services } = parse(read('docker-compose.yml'), { merge: true });
  const { environment } = services.api;
  expect(SETTING_NAMES).toEqual(expect.arrayContaining(Object.keys(environment)));
  for (const name of ['DATABASE_URL', 'JWT_SECRET_KEY', 'MASTER_KEY']) expect(environment[name]).toMatch(/\$\{\w+:\?/);

  const filled = Object.entries(environment).map(([name, value]) => [
    name,
    value?.replace(/\$\{\w+:\?[^}]*}/, 'a'.repeat(64)).replace(/\$\{\w+:-([^}]*)}/, '$1'),
  ]);
  expect(() => readSettings({ ...Object.fromEntries(filled), ENVIRONMENT: 'production' })).not.toThrow();
  const ports = Object.values(services).flatMap((service) => service.ports ?? []);
  expect(ports.filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
});
