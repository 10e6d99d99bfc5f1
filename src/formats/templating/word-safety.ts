import { createPauses } from '../../concurrency/pauses.js';
import { invalid } from '../../errors/api-error.js';
import { unescapeXml } from '../documents/markup.js';
import type { Archive } from '../documents/zip.js';
import { type XmlToken, xmlTokens } from './xml.js';

/** Anything else could be a macro, a control or an embedded program. Printer settings are inert. */
const INERT_PART = /(\/|\.(xml|rels|png|jpe?g|gif|bmp|tiff?|svg|emf|wmf|wdp|odttf)|printerSettings\d*\.bin)$/i;
const ACTIVE_RELATION = /\/(vbaProject|oleObject|package|control|aFChunk|subDocument|frame|mailMergeSource)$/i;
/** Fields that make Word fetch a file or start a program, and `QUOTE`, which can spell any of them. */
const ACTIVE_FIELD = /^\s*(DDE|DDEAUTO|INCLUDE\w*|IMPORT|LINK|DATABASE|MACROBUTTON|RD|QUOTE)\b/i;

export const isXml = (path: string): boolean => /\.(xml|rels)$/i.test(path);

const localName = (token: XmlToken): string => token.name.slice(token.name.indexOf(':') + 1);

function attribute({ source }: XmlToken, name: string): string {
  for (const [, key, , value = ''] of source.matchAll(/\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*(["'])(.*?)\2/gs)) {
    if (key === name) return unescapeXml(value);
  }
  return '';
}

function relationFault(token: XmlToken): string | undefined {
  const type = attribute(token, 'Type');
  if (ACTIVE_RELATION.test(type)) return 'embeds a macro, an object or another document';
  if (attribute(token, 'TargetMode').toLowerCase() !== 'external') return undefined;
  const isWebLink = type.endsWith('/hyperlink') && /^(https?|mailto):/i.test(attribute(token, 'Target'));
  return isWebLink ? undefined : 'refers to an outside file, such as a linked picture or an attached template';
}

async function faultIn(xml: string): Promise<string | undefined> {
  if (xml.includes('\0')) return 'is not in UTF-8';
  if (/<!(DOCTYPE|ENTITY|\[CDATA\[)/i.test(xml)) return 'has a document type declaration or a CDATA section';
  const pause = createPauses();
  // Word splits a field's instruction over runs, as it does any text.
  let instruction = '';
  let isInstruction = false;
  for (const token of xmlTokens(xml)) {
    const name = localName(token);
    if (name === 'fldChar' || name === 'fldSimple') {
      const field = (name === 'fldChar' ? instruction : attribute(token, 'instr')).match(ACTIVE_FIELD)?.[1];
      if (field) return `has a ${field.toUpperCase()} field`;
      instruction = '';
    }
    if (name) isInstruction = token.kind === 'open' && /^(instrText|delInstrText)$/.test(name);
    else if (isInstruction && token.source[0] !== '<') instruction += unescapeXml(token.source);
    const fault = name === 'Relationship' ? relationFault(token) : undefined;
    if (fault) return fault;
    await pause();
  }
  return undefined;
}

/** The server runs nothing in a template. This keeps the finished report from doing so on its reader's computer. */
export async function checkInert(archive: Archive): Promise<void> {
  for (const [path, bytes] of archive) {
    const refuse = (fault: string): Error => invalid('file', `its part ${JSON.stringify(path.slice(0, 100))} ${fault}`);
    if (/^\/|\\|(^|\/)\.\.(\/|$)/.test(path)) throw refuse('lies outside the archive');
    if (!INERT_PART.test(path)) throw refuse('may be a macro or an embedded object');
    const fault = isXml(path) ? await faultIn(bytes.toString()) : undefined;
    if (fault) throw refuse(fault);
  }
}
