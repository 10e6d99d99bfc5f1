import { build, install } from './checkout.js';

install();
build();
process.argv.splice(2, 0, 'run');
await import('../node_modules/vitest/vitest.mjs');
