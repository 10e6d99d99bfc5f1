import { build, install } from './checkout.js';

install();
build();
await import('../dist/runtime/cli.js');
