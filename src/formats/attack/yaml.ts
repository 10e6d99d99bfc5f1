import type { z } from 'zod';
import { createPauses } from '../../concurrency/pauses.js';
import { findUnstorable } from '../../text/storable.js';
import { invalidAtLine } from '../at-line.js';

const MAX_TOKENS = 100_000;
const MAX_DEPTH = 32;
const MAX_ALIASES = 100;
/** Per anchor, times the aliases inside it: this is what stops aliases of aliases. */
const MAX_ALIAS_EXPANSION = 100;

export interface YamlFile<Value> {
  value: Value;
  /** A 422 that names the line of the value at `path`, or of the nearest thing around it. */
  faultAt(path: PropertyKey[], message: string): Error;
}

/** Building the document cannot pause, and costs far more for each token than this look at them does. */
async function checkEffort(text: string): Promise<void> {
  const { Lexer, Parser } = await import('yaml');
  const pause = createPauses();
  let line = 1;
  let count = 0;
  const parser = new Parser(() => line++);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      if (token.type === 'error') throw invalidAtLine(line, `not valid YAML: ${token.message}`);
    }
    if (parser.stack.length > MAX_DEPTH) throw invalidAtLine(line, `nested deeper than ${MAX_DEPTH} levels`);
    if (++count > MAX_TOKENS) throw invalidAtLine(line, `more than ${MAX_TOKENS} YAML tokens; split the file`);
    await pause();
  }
}

/** Every scalar but null stays the text that was written, so `010` and `1.10` do not become 10 and 1.1. */
export async function readYaml<Value>(text: string, schema: z.ZodType<Value>): Promise<YamlFile<Value>> {
  const { LineCounter, isNode, isScalar, parseDocument, visit } = await import('yaml');
  await checkEffort(text);
  const lineCounter = new LineCounter();
  const at = (offset = 0, message = ''): Error => invalidAtLine(lineCounter.linePos(offset).line || 1, message);
  const document = parseDocument(text, {
    schema: 'failsafe',
    customTags: ['null'],
    merge: true,
    // The library's check takes quadratic time.
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: 'error',
    lineCounter,
  });
  const [error] = document.errors;
  if (error?.code === 'MULTIPLE_DOCS') throw at(error.pos[0], 'a second YAML document starts here; send one at a time');
  if (error) throw at(error.pos[0], `not valid YAML: ${error.message.slice(0, 200).toWellFormed()}`);

  const aliases: (number | undefined)[] = [];
  visit(document, {
    Alias(_, node) {
      if (aliases.push(node.range?.[0]) > MAX_ALIASES) throw at(node.range?.[0], `more than ${MAX_ALIASES} aliases`);
      if (!node.resolve(document)) throw at(node.range?.[0], 'this alias has no anchor before it');
    },
    Scalar(_, node) {
      if (findUnstorable(node.value)) throw at(node.range?.[0], 'this text holds a NUL or a lone surrogate');
    },
    Map(_, node) {
      const keys = new Set<unknown>();
      for (const { key } of node.items) {
        if (!isScalar(key)) throw at(node.range?.[0], 'a key must be plain text');
        if (keys.has(key.value)) throw at(key.range?.[0], 'this key is repeated; is a "-" missing before it?');
        keys.add(key.value);
      }
    },
  });

  function faultAt(path: PropertyKey[], message: string): Error {
    const around = path.map((_, index) => document.getIn(path.slice(0, path.length - index), true)).find(isNode);
    return at(around?.range?.[0], `${path.join('.').slice(0, 200).toWellFormed() || 'the file'} ${message}`);
  }

  let plain: unknown;
  try {
    plain = document.toJS({ maxAliasCount: MAX_ALIAS_EXPANSION });
  } catch {
    throw at(aliases.at(-1), 'the aliases expand too far, or merge something that is not a mapping');
  }
  const result = schema.safeParse(plain, { error: inYamlTerms });
  if (result.success) return { value: result.data, faultAt };
  const [issue] = result.error.issues;
  throw faultAt(issue?.path ?? [], issue?.message ?? 'is not valid');
}

const KINDS: Record<string, string> = { string: 'text', array: 'a list' };

const inYamlTerms: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === 'too_big') return `is longer than ${issue.maximum}`;
  if (issue.code !== 'invalid_type') return undefined;
  return issue.input === undefined
    ? 'is required'
    : `must be ${KINDS[issue.expected] ?? 'a mapping of keys to values'}`;
};
