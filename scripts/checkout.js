// Makes a checkout runnable: installs and builds whatever is missing or stale. Uses nothing from node_modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

/** Output goes to stderr, so that a command's own stdout can be piped. */
function run(command, args) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
  );
}

export function compile(project) {
  run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--project', project]);
}

export function install() {
  if (isInstalled()) return;
  // npm hands its own flags down to scripts, which under `npm pack --dry-run` would install nothing.
  run('npm', ['ci', '--dry-run=false', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

function sourceDigest() {
  const digest = createHash('sha256');
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((name) => join('src', name));
  for (const path of ['tsconfig.json', ...sources.sort()]) {
    if (statSync(join(root, path)).isFile()) digest.update(path).update(readFileSync(join(root, path)));
  }
  return digest.digest('hex');
}

export function build() {
  const stamp = join(root, 'dist/.source-digest');
  const digest = sourceDigest();
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  compile('.');
  writeFileSync(stamp, digest);
}
