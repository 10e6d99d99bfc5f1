// npm builds a git URL with its `prepare` script. Where scripts are turned off, the first run does that instead.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

/** Compiles beside `dist` and then renames, so that a crash or a second process never leaves half a build. */
function compile() {
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const draft = mkdtempSync(`${dist}-`);
  try {
    const npm = ['exec', '--yes', '--ignore-scripts', `--package=typescript@${devDependencies.typescript}`];
    // An installed copy has no type definitions to check against.
    const tsc = ['tsc', '--project', root, '--outDir', join(draft, 'dist'), '--noCheck', '--types', ''];
    const { status, error } = spawnSync('npm', [...npm, '--', ...tsc], { stdio: ['ignore', 2, 2] });
    if (status !== 0) throw error ?? new Error('the compiler did not run to its end');
    renameSync(join(draft, 'dist'), dist);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

export function buildOrExit() {
  console.error('This copy of Retrace is not built yet. Fetching TypeScript and compiling it, this once.');
  try {
    compile();
  } catch (error) {
    if (existsSync(join(dist, 'runtime/cli.js'))) return;
    console.error(`That failed: ${error.message}. Make a tarball, which needs no build, and install that:

  git clone <the repository> retrace
  (cd retrace && npm run build && npm pack)
  npm install ./retrace/retrace-*.tgz`);
    process.exit(1);
  }
}
