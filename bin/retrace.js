#!/usr/bin/env node
// Not compiled, so that the command exists even where npm has skipped the build.
import { existsSync } from 'node:fs';

const cli = new URL('../dist/runtime/cli.js', import.meta.url);

if (!existsSync(cli)) (await import('./first-build.js')).buildOrExit();
await import(cli.href);
