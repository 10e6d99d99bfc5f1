import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OperatorError } from '../errors/operator-error.js';

/** Reads `DATA_DIR/secrets/<name>`, generating it first if need be. Processes that race end up with the same one. */
export async function generatedSecret(dataDir: string, name: string): Promise<string> {
  const folder = join(dataDir, 'secrets');
  const path = join(folder, name);
  try {
    if (!existsSync(path)) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      const draft = `${path}.${randomBytes(6).toString('hex')}`;
      await writeFile(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
      await link(draft, path).catch((error) => (error.code === 'EEXIST' ? undefined : Promise.reject(error)));
      await rm(draft);
    }
    return (await readFile(path, 'utf8')).trim();
  } catch (error) {
    throw new OperatorError(`DATA_DIR: ${error instanceof Error ? error.message : error}`);
  }
}
