import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SETTING_NAMES } from '../../src/settings/settings.js';
import { runRetrace } from '../support/process.js';

const SOURCE = join(import.meta.dirname, '../../src');

/** Each command, alone and with each of its flags, as the help lists them. */
async function commandLines(command = []) {
  const { code, stdout, stderr } = await runRetrace([...command, '--help'], {});
  if (code !== 0) throw new Error(stderr);
  const flags = [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => flag);
  const children = [...stdout.matchAll(/^ {2}(?!help\b)([a-z][\w-]*)/gm)].map(([, name]) => name);
  const lines = ['', ...flags].map((flag) => ['retrace', ...command, flag].join(' ').trim());
  for (const child of children) lines.push(...(await commandLines([...command, child])));
  return lines;
}

/** The codes that the source spells out. Those made from an entity's name are among the recorded answers. */
function errorCodes() {
  const code = /(?:\b(?:4\d\d|503),\s*'([A-Z_]+)'|(?<!code === )'([A-Z]{3,}(?:_[A-Z]+)+)')/g;
  const found = readdirSync(SOURCE, { recursive: true })
    .filter((file) => file.endsWith('.ts') && !/^(runtime|settings|formats|pages|demo)\b|openapi/.test(file))
    .flatMap((file) => [...readFileSync(join(SOURCE, file), 'utf8').matchAll(code)])
    .map(([, afterStatus, other]) => afterStatus ?? other);
  return [...new Set(found)].filter((name) => !SETTING_NAMES.includes(name)).sort();
}

/** What programs rely on besides the OpenAPI document. */
export const publicNames = async () => ({
  commands: await commandLines(),
  settings: SETTING_NAMES,
  error_codes: errorCodes(),
});
