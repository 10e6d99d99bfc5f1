import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, install, root } from './checkout.js';

/** JSON in which whatever is short stays on one line, so that a changed field is one line of a diff. */
function format(value, indent = '') {
  const line = JSON.stringify(value);
  if (line.length <= 160 || typeof value !== 'object') return line;
  const isList = Array.isArray(value);
  const members = Object.entries(value).map(
    ([key, member]) => `${indent}\t${isList ? '' : `${JSON.stringify(key)}: `}${format(member, `${indent}\t`)}`,
  );
  return `${isList ? '[' : '{'}\n${members.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

install();
build();
const { routes } = await import('../dist/http/routes.js');
const { openApiDocument } = await import('../dist/http/openapi.js');
writeFileSync(join(root, 'openapi.json'), `${format(openApiDocument(routes))}\n`);
