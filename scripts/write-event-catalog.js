import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, install, root } from './checkout.js';

install();
build();
const { entities } = await import('../dist/events/catalog.js');
const { renderCatalog } = await import('./event-catalog.js');
writeFileSync(join(root, 'docs/events.md'), renderCatalog(entities));
