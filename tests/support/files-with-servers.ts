import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A test file and the files under tests/ that it imports, however indirectly. */
function reachedFrom(file) {
  const reached = new Set([file]);
  for (const path of reached) {
    for (const [, target] of readFileSync(path, 'utf8').matchAll(/from '(\.[^']+)\.js'/g)) {
      const imported = join(dirname(path), `${target}.ts`);
      if (imported.startsWith('tests') && existsSync(imported)) reached.add(imported);
    }
  }
  return reached;
}

/** The test files whose outcome can depend on the run's log and queues. */
export const filesWithServers = () =>
  readdirSync('tests', { recursive: true })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => join('tests', name))
    .filter((file) => reachedFrom(file).has(join('tests', 'support', 'back-ends.ts')));
