import { build, install } from './checkout.js';

install();
build();
process.env.SOAK_FAULTS ||= '102';
process.argv.splice(2, 0, 'run', 'tests/soak', '--disableConsoleIntercept');
await import('../node_modules/vitest/vitest.mjs');
