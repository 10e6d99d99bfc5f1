import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { describe, expect, it } from 'vitest';
import { entities, parentsOf } from '../src/events/catalog.js';
import { routes } from '../src/http/routes.js';

const SOURCE = join(import.meta.dirname, '../src');

/** A folder may import itself and the folders on earlier lines. */
const LAYERS = [
  ['errors', 'concurrency', 'credentials', 'text', 'settings', 'formats'],
  ['events', 'postgres'],
  ['log', 'mail', 'files'],
  ['projections'],
  ['queries'],
  ['commands'],
  ['http', 'workers'],
  ['pages'],
  ['demo'],
  ['runtime'],
];

const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(path.split(sep)[0]));

const imports = readdirSync(SOURCE, { recursive: true })
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap((file) =>
    [...readFileSync(join(SOURCE, file), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(([, target]) => ({
      file,
      target: target.startsWith('.') ? relative(SOURCE, join(SOURCE, dirname(file), target)) : target,
      isOurs: target.startsWith('.'),
    })),
  );

describe('the source', () => {
  it('imports one way only', () => {
    const ours = imports.filter((entry) => entry.isOurs);
    expect(ours.length).toBeGreaterThan(100);
    expect(ours.filter(({ file, target }) => layerOf(target) < 0 || layerOf(target) > layerOf(file))).toEqual([]);
  });

  it('keeps SQL out of routes and pages, and input and output out of events', () => {
    expect(
      imports.filter(
        ({ file, target }) => /^(http|pages|events)\//.test(file) && /^(kysely|pg|postgres\/)/.test(target),
      ),
    ).toEqual([]);
  });
});

describe('the catalog', () => {
  it('lists parents before their children', () => {
    const late = entities.flatMap((child, index) =>
      parentsOf(child).filter(({ entity }) => entities.indexOf(entity) >= index),
    );
    expect(late).toEqual([]);
  });

  it('gives each event type to one entity', () => {
    const types = entities.flatMap((entity) => Object.keys(entity.events));
    expect(types).toEqual([...new Set(types)]);
  });
});

describe('the route table', () => {
  it('has a guard on every route', () => {
    expect(routes.filter((route) => typeof route.guard?.authorize !== 'function')).toEqual([]);
  });

  it('has no operation id or path twice', () => {
    for (const names of [
      routes.map((route) => route.operation),
      routes.map((route) => `${route.method} ${route.path}`),
    ]) {
      expect(names).toEqual([...new Set(names)]);
    }
  });
});
