import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdtemp, writeFile } from 'node:fs/promises';
import { delimiter, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../src/runtime/embedded/cluster.js';
import { createClient } from '../support/client.js';

export const ROOT = join(import.meta.dirname, '../..');

/** Without the checkout's own tools, which npm puts on the path of its scripts. */
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

/** Keeps the settings that lead npm to its registry, but not those that tie it to this checkout. */
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(config_local|package|life)/.test(name))),
  PATH,
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  DO_NOT_TRACK: '1',
};

/** Answers what the program printed, and fails with it if the program does. */
export async function run(folder, program, ...args) {
  const { stdout } = await promisify(execFile)(program, args, { cwd: folder, env }).catch((error) => {
    throw Object.assign(error, { message: error.message + error.stdout });
  });
  return stdout;
}

/** A git repository of the working tree as it is, committed or not, with nothing installed or built. */
export async function snapshotRepository(folder) {
  const local = ['.git', 'node_modules', 'dist', 'build', 'data', '.env'];
  await cp(ROOT, folder, { recursive: true, filter: (path) => !local.includes(relative(ROOT, path)) });
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '--all');
  const identity = ['user.name=Test', 'user.email=test@retrace.test', 'commit.gpgsign=false'];
  await run(folder, 'git', ...identity.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '-m', 'Snapshot');
  return folder;
}

/** An empty project in which `npm install` was run with `args`. */
export async function projectWith(parent, ...args) {
  const folder = await mkdtemp(join(parent, 'a project '));
  await writeFile(join(folder, 'package.json'), '{"private": true, "type": "module"}');
  await run(folder, 'npm', 'install', ...args);
  return folder;
}

/** Runs the installed `retrace serve` in `folder` until the test ends. Its one setting is a free port. */
export async function serve(folder, binary) {
  const PORT = String(await freePort());
  const child = spawn(binary, ['serve'], { cwd: folder, env: { PATH, PORT } });
  const ended = once(child, 'close');
  const stop = async (signal) => {
    child.kill(signal);
    return (await ended)[0];
  };
  onTestFinished(() => stop('SIGTERM'));

  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  await expect.poll(() => child.exitCode !== null || output.includes('-d password=')).toBe(true);
  expect(child.exitCode, output).toBeNull();
  const origin = `http://127.0.0.1:${PORT}`;
  return { folder, origin, password: output.match(/-d password=(\S+)/)[1], client: createClient(origin), stop };
}
