import type { Liquid } from 'liquidjs';
import { createPauses } from '../../concurrency/pauses.js';
import { invalid } from '../../errors/api-error.js';

export const LIQUID_LIMITS = {
  sourceCharacters: 4 * 1024 * 1024,
  tags: 2000,
  tagCharacters: 100_000,
  outputCharacters: 32_000_000,
  /** Characters and list items that filters and ranges may make, in all. */
  allocations: 4_000_000,
  milliseconds: 5000,
};

/** The others load files, or collect output where the limit on it does not reach. */
const TAGS = new Set('assign if unless case for break continue cycle comment # raw'.split(' '));

/** The others switch escaping off, evaluate expressions from data, or have no use in a report. */
const FILTERS = new Set(
  `default date abs at_least at_most ceil divided_by floor minus modulo plus round times
  compact concat find first group_by join last map reject reverse size slice sort sort_natural sum uniq where
  append capitalize downcase lstrip prepend remove remove_first replace replace_first rstrip split strip
  strip_newlines truncate truncatewords upcase`.split(/\s+/),
);

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => (typeof item === 'object' ? '' : String(item))).join(', ');
  return typeof value === 'object' || value === undefined ? '' : String(value);
}

async function createEngine(escapeText: (text: string) => string): Promise<Liquid> {
  const { Liquid, toValue } = await import('liquidjs');
  const engine = new Liquid({
    // An empty map in place of the file system.
    templates: {},
    ownPropertyOnly: true,
    strictFilters: true,
    timezoneOffset: 0,
    locale: 'en-GB',
    outputEscape: (value: unknown) => escapeText(textOf(toValue(value))),
    parseLimit: LIQUID_LIMITS.sourceCharacters,
    memoryLimit: LIQUID_LIMITS.allocations,
  });
  for (const name of Object.keys(engine.tags)) if (!TAGS.has(name)) delete engine.tags[name];
  for (const name of Object.keys(engine.filters)) if (!FILTERS.has(name)) delete engine.filters[name];
  // All output is escaped, so these would do it twice.
  for (const name of ['escape', 'escape_once']) engine.registerFilter(name, (value: unknown) => value);
  return engine;
}

const isGenerator = (value: unknown): value is Generator =>
  Object.prototype.toString.call(value) === '[object Generator]';

/**
 * Liquid renders through nested generators, and its own runner never lets go of the thread. This one does, and checks
 * the deadline at every step.
 */
async function drive(root: Generator, deadline: number): Promise<void> {
  const pause = createPauses();
  const stack = [root];
  let result: unknown;
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    if (performance.now() > deadline) throw new Error(`it takes longer than ${LIQUID_LIMITS.milliseconds} ms`);
    const step = top.next(result);
    result = step.value;
    if (step.done) stack.pop();
    if (isGenerator(result)) stack.push(result);
    await pause();
  }
}

/** Parsing cannot pause, so its work is bounded beforehand. */
async function checkSize(source: string): Promise<void> {
  const { Tokenizer, TypeGuards } = await import('liquidjs');
  const { tags, tagCharacters } = LIQUID_LIMITS;
  let count = 0;
  for (const _ of source.matchAll(/\{[{%]/g)) if (++count > tags) throw new Error(`it has over ${tags} tags`);
  const written = new Tokenizer(source).readTopLevelTokens().filter((token) => !TypeGuards.isHTMLToken(token));
  if (written.reduce((sum, token) => sum + token.size(), 0) > tagCharacters)
    throw new Error(`its tags hold over ${tagCharacters} characters`);
}

export type Render = (source: string, data: object) => Promise<string>;

/** All calls of the result share one budget of time and output. A fault in the template is a 422 on `field`. */
export async function createRenderer(field: string, escapeText: (text: string) => string): Promise<Render> {
  const { Context } = await import('liquidjs');
  const engine = await createEngine(escapeText);
  const deadline = performance.now() + LIQUID_LIMITS.milliseconds;
  let written = 0;

  return async (source, data) => {
    const output = {
      buffer: '',
      write(piece: unknown): void {
        const text = textOf(piece);
        // A piece costs memory beyond its characters.
        written += text.length + 16;
        if (written > LIQUID_LIMITS.outputCharacters) throw new Error('its output is too large');
        output.buffer += text;
      },
    };
    try {
      await checkSize(source);
      const context = new Context({ ...data }, engine.options, { sync: true }, { liquid: engine });
      await drive(engine.renderer.renderTemplates(engine.parse(source), context, output) as Generator, deadline);
      return output.buffer;
    } catch (error) {
      const reason = error instanceof Error ? error.message : 'it failed';
      throw invalid(field, `cannot be used as a template: ${reason.slice(0, 300).toWellFormed()}`);
    }
  };
}
