import { build, compile, install } from './checkout.js';

install();
build();
compile('bench');
await import('../build/bench/main.js');
