import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { renderCatalog } from '../../scripts/event-catalog.js';
import { entities } from '../../src/events/catalog.js';

it('docs/events.md is up to date: `npm run docs:events` writes it', () => {
  expect(readFileSync(new URL('../../docs/events.md', import.meta.url), 'utf8')).toBe(renderCatalog(entities));
});
