import { createPauses } from '../../concurrency/pauses.js';
import { invalid } from '../../errors/api-error.js';
import { escapeWordText } from '../documents/markup.js';
import { type Archive, readZip, writeZip } from '../documents/zip.js';
import { createRenderer, LIQUID_LIMITS } from './liquid.js';
import { checkInert, isXml } from './word-safety.js';
import { toLiquid } from './word-source.js';
import { xmlTokens } from './xml.js';

const DOCX_LIMITS = { entries: 500, bytes: 24 * 1024 * 1024, xmlBytes: LIQUID_LIMITS.sourceCharacters };

const TEXT_PARTS = /^word\/(document|header\d*|footer\d*|footnotes|endnotes)\.xml$/;
/** Word calls a file corrupt if one of these does not end with a paragraph. */
const END_WITH_PARAGRAPH = new Set(['w:tc', 'w:hdr', 'w:ftr', 'w:txbxContent', 'w:footnote', 'w:endnote']);

export const isZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === 'PK\x03\x04';

async function openDocx(template: Buffer): Promise<Archive> {
  const archive = await readZip(template, DOCX_LIMITS);
  if (!archive.has('word/document.xml') || !archive.has('[Content_Types].xml'))
    throw invalid('file', 'is a zip archive, but not a Word document (.docx)');
  const xmlBytes = [...archive].reduce((sum, [path, bytes]) => sum + (isXml(path) ? bytes.length : 0), 0);
  if (xmlBytes > DOCX_LIMITS.xmlBytes) throw invalid('file', `may hold at most ${DOCX_LIMITS.xmlBytes} bytes of XML`);
  await checkInert(archive);
  return archive;
}

/** Refuses XML that a loop or a condition has left unbalanced, and mends what an empty loop leaves behind. */
async function finished(xml: string, field: string): Promise<string> {
  const unbalanced = (): Error =>
    invalid(field, 'is damaged, or has a loop or condition that starts inside a paragraph or table and ends outside');
  const pause = createPauses();
  const open: { name: string; start: number; lastChild: string; hasRow: boolean }[] = [];
  const kept: string[] = [];
  let copied = 0;
  let at = 0;

  function replace(from: number, to: number, replacement: string): void {
    kept.push(xml.slice(copied, from), replacement);
    copied = to;
  }

  for (const { source, kind, name } of xmlTokens(xml)) {
    const parent = open.at(-1);
    if (kind === 'close') {
      if (parent?.name !== name) throw unbalanced();
      open.pop();
      if (END_WITH_PARAGRAPH.has(name) && parent.lastChild !== 'w:p') replace(at, at, '<w:p/>');
      if (name === 'w:tbl' && !parent.hasRow) replace(parent.start, at + source.length, '');
    } else if (kind !== 'text' && parent) {
      parent.lastChild = name;
      parent.hasRow ||= name === 'w:tr' || name === 'w:sdt';
    }
    if (kind === 'open') open.push({ name, start: at, lastChild: '', hasRow: false });
    at += source.length;
    await pause();
  }
  if (open.length > 0) throw unbalanced();
  return kept.join('') + xml.slice(copied);
}

export async function fillDocx(template: Buffer, data: object, field: string): Promise<Buffer> {
  const archive = await openDocx(template);
  const render = await createRenderer(field, escapeWordText);
  for (const [path, bytes] of archive) {
    if (!TEXT_PARTS.test(path)) continue;
    const filled = await render(await toLiquid(bytes.toString()), data);
    archive.set(path, Buffer.from(await finished(filled, field)));
  }
  return writeZip(archive);
}
