import { createPauses } from '../../concurrency/pauses.js';
import { invalid } from '../../errors/api-error.js';
import { unescapeXml, WORD_TEXT } from '../documents/markup.js';
import { xmlTokens } from './xml.js';

/** A paragraph or a table row that is being read. */
interface Container {
  /** Where it starts in the output. */
  start: number;
  /** Where a paragraph's own pieces of text stand in the output. */
  texts: number[];
  /** The `{% … %}` tags in it. */
  statements: string[];
  /** It holds something to see, besides statements. */
  hasContent: boolean;
}

const MAX_NESTING = 32;
const CONTAINERS = new Set(['w:p', 'w:tr']);
const VISIBLE = new Set(['w:drawing', 'w:pict', 'w:sectPr', 'w:br', 'w:fldChar', 'w:fldSimple']);

/** Word's autocorrection curls the quotes that one types. */
const asTyped = (tag: string): string =>
  unescapeXml(tag).replace(/[“”„]/g, '"').replace(/[‘’‚]/g, "'").replaceAll('\u00A0', ' ');

/** Keeps Liquid from reading a brace that belongs to the document. */
const inert = (xml: string): string => xml.replace(/\{(?=[{%])/g, '&#123;');

function* tagsIn(text: string): Generator<[start: number, end: number]> {
  const opening = /\{[{%]/g;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const close = text.indexOf(match[0] === '{{' ? '}}' : '%}', match.index + 2);
    if (close < 0) {
      const excerpt = unescapeXml(text.slice(match.index, match.index + 40)).toWellFormed();
      throw invalid('file', `has a placeholder that is not closed in its paragraph: ${excerpt}`);
    }
    opening.lastIndex = close + 2;
    yield [match.index, close + 2];
  }
}

/** Word splits text into runs wherever it likes. Each placeholder is moved whole into the run where it starts. */
function joinPlaceholders(output: string[], paragraph: Container): void {
  const text = paragraph.texts.map((index) => output[index]).join('');
  const tags = tagsIn(text);
  let tag = tags.next().value;
  let read = 0;
  let end = 0;
  for (const index of paragraph.texts) {
    end += output[index]?.length ?? 0;
    let joined = '';
    while (read < end) {
      const isTag = tag?.[0] === read;
      const next: number = isTag ? tag[1] : Math.min(tag?.[0] ?? end, end);
      const piece = isTag ? asTyped(text.slice(read, next)) : text.slice(read, next);
      if (piece.startsWith('{%')) paragraph.statements.push(piece);
      else paragraph.hasContent ||= piece.trim() !== '';
      if (isTag) tag = tags.next().value;
      joined += piece;
      read = next;
    }
    output[index] = joined;
  }
}

/**
 * A part of a Word file as Liquid source. A paragraph or table row that holds only `{% … %}` tags is replaced by them,
 * so that a loop repeats whole paragraphs or rows and leaves no empty ones.
 */
export async function toLiquid(xml: string): Promise<string> {
  const pause = createPauses();
  const output: string[] = [];
  const open: Container[] = [];
  let isText = false;

  function close(container: Container): void {
    joinPlaceholders(output, container);
    const { start, statements, hasContent } = container;
    if (!hasContent && statements.length > 0) output.splice(start, Number.POSITIVE_INFINITY, statements.join(''));
    const outer = open.at(-1);
    if (!outer) return;
    outer.hasContent ||= hasContent;
    if (statements.length > 0) outer.statements.push(statements.join(''));
  }

  for (const { source, kind, name } of xmlTokens(xml)) {
    if (kind === 'open' && CONTAINERS.has(name)) {
      if (open.length >= MAX_NESTING) throw invalid('file', 'nests its paragraphs and tables too deeply');
      open.push({ start: output.length, texts: [], statements: [], hasContent: false });
    }
    const current = open.at(-1);
    if (current && isText && kind === 'text') {
      current.texts.push(output.push(source) - 1);
      continue;
    }
    isText = kind === 'open' && name === 'w:t';
    output.push(isText ? WORD_TEXT : inert(source));
    if (current && VISIBLE.has(name)) current.hasContent = true;
    if (current && kind === 'close' && CONTAINERS.has(name)) {
      open.pop();
      close(current);
    }
    await pause();
  }
  return output.join('');
}
