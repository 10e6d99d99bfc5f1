#!/usr/bin/env node
// Not compiled, so that the command exists and can explain itself when npm has skipped the build.
import { existsSync } from 'node:fs';

const cli = new URL('../dist/runtime/cli.js', import.meta.url);

if (existsSync(cli)) {
  await import(cli.href);
} else {
  console.error(`This copy of Retrace is not built, as happens when npm installs a git URL with scripts turned off.
Make a tarball, which needs no install script, and install that:

  git clone <the repository> retrace
  (cd retrace && npm run build && npm pack)
  npm install ./retrace/retrace-*.tgz`);
  process.exitCode = 1;
}
