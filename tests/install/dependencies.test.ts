import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const PACKAGE_NAME = /(?:\bfrom |\bimport ?\(?|require\(|\)\.resolve\()['`](?!node:)((?:@[\w-]+\/)?\w[\w.-]*)['/]/g;

it('the source uses every runtime dependency, and no other package', () => {
  const used = readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) => [...read(join('src', file)).matchAll(PACKAGE_NAME)].map(([, name]) => name));
  expect([...new Set(used)].sort()).toEqual(Object.keys(JSON.parse(read('package.json')).dependencies).sort());
});

it('the lock file ties no package to a registry', () => {
  const { packages } = JSON.parse(read('package-lock.json'));
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});
