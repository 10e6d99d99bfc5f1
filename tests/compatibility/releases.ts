import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';

const FIXTURES = join(import.meta.dirname, '../fixtures');

/** The files that `npm run freeze` keeps for one release. */
export function release(name) {
  const path = (file) => join(FIXTURES, name, file);
  return {
    name,
    read(file) {
      const bytes = readFileSync(path(file));
      return (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
    },
    write(file, text) {
      mkdirSync(path(''), { recursive: true });
      writeFileSync(path(file), file.endsWith('.gz') ? gzipSync(text, { level: 9 }) : text);
    },
  };
}

export const releases = () =>
  readdirSync(FIXTURES)
    .filter((name) => name.startsWith('format-'))
    .map(release);

export const eventsIn = (backup) =>
  backup
    .trimEnd()
    .split('\n')
    .flatMap((line) => JSON.parse(line).event ?? []);
