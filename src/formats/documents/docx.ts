// Written as XML, block by block: an object tree of a long report would cost hundreds of megabytes and stall the server.
import { mapPausing } from '../../concurrency/pauses.js';
import {
  type Bar,
  type Block,
  type Cell,
  type Column,
  chaptersOf,
  type Document,
  type Fact,
  type Figure,
  type Heading,
  PALETTE,
  type Picture,
  SHORT_TABLE_ROWS,
  TONES,
  widthsOf,
} from './document.js';
import { escapeMarkup } from './markup.js';
import { drawing, link, paragraph, run, shading, type TableCell, TEXT_WIDTH, table } from './word-elements.js';
import { packDocx } from './word-package.js';

const NEW_PAGE = '<w:pageBreakBefore/>';
const KEEP_WITH_NEXT = '<w:keepNext/>';
const LABEL_WIDTH = 1900;
const BAR_WIDTHS = { label: 2700, track: 4838, caption: 2100 };

const plainCell = (runs: string, format = ''): TableCell => ({ paragraphs: paragraph('TableText', runs, format) });

function facts(items: Fact[], style = 'TableText'): string {
  const rows = items.map(([label, value]) => [
    { paragraphs: paragraph(style, run(label, { color: PALETTE.muted }), KEEP_WITH_NEXT) },
    { paragraphs: paragraph(style, run(value)) },
  ]);
  return table('Plain', [LABEL_WIDTH, TEXT_WIDTH - LABEL_WIDTH], rows);
}

function figures(items: Figure[]): string {
  const gutter = { width: 1, cell: plainCell('') };
  const tile = ({ value, label, tone }: Figure): TableCell => ({
    paragraphs: paragraph('Figure', run(value, { color: TONES[tone].strong })) + paragraph('FigureLabel', run(label)),
    fill: TONES[tone].soft,
  });
  const columns = items.flatMap((item) => [gutter, { width: 16, cell: tile(item) }]).slice(1);
  return table('Plain', widthsOf(columns, TEXT_WIDTH), [columns.map((column) => column.cell)]);
}

/** A bar is a shaded paragraph, indented from the right by what is missing. */
function barRow({ label, percent, caption, tone }: Bar): TableCell[] {
  const missing = Math.round(((BAR_WIDTHS.track - 180) * (100 - Math.max(percent, 1))) / 100);
  const filled = paragraph('Bar', '', `${shading(TONES[tone].bar)}<w:ind w:right="${missing}"/>`);
  return [plainCell(run(label)), { paragraphs: filled }, plainCell(run(caption))];
}

function cell(content: Cell, format: string): TableCell {
  if (typeof content === 'string') return plainCell(run(content), format);
  if (content.link) return plainCell(link(content.text, content.link), format);
  if (!content.tone) return cell(content.text, format);
  const { strong, soft } = TONES[content.tone];
  return { ...plainCell(run(content.text, { bold: true, color: strong }), format), fill: soft };
}

function dataTable(columns: Column[], rows: Cell[][]): string {
  const head = columns.map(({ title }) => ({
    ...plainCell(run(title, { bold: true }), KEEP_WITH_NEXT),
    fill: PALETTE.wash,
  }));
  const isKept = (at: number): boolean => rows.length <= SHORT_TABLE_ROWS && at < rows.length - 1;
  const body = rows.map((row, at) => row.map((content) => cell(content, isKept(at) ? KEEP_WITH_NEXT : '')));
  return table('Ruled', widthsOf(columns, TEXT_WIDTH), [head, ...body], true);
}

function heading({ level, text, anchor }: Heading, number: number): string {
  const bookmark = anchor
    ? `<w:bookmarkStart w:id="${number}" w:name="${anchor}"/><w:bookmarkEnd w:id="${number}"/>`
    : '';
  return paragraph(`Heading${level}`, bookmark + run(text));
}

/** Adds the block's picture, if it has one, to `pictures`. */
function block(content: Block, number: number, pictures: Picture[]): string {
  switch (content.kind) {
    case 'heading':
      return heading(content, number);
    case 'text':
      return paragraph('Normal', run(content.text));
    case 'note':
      return paragraph('Caption', run(content.text));
    case 'code':
      return paragraph('Code', run(content.text));
    case 'bullets':
      return content.items.map((item) => paragraph('ListBullet', run(item))).join('');
    case 'facts':
      return facts(content.items);
    case 'figures':
      return figures(content.items);
    case 'bars':
      return table('Ruled', Object.values(BAR_WIDTHS), content.items.map(barRow));
    case 'table':
      return dataTable(content.columns, content.rows);
    case 'picture': {
      const drawn = drawing(pictures.push(content.picture), content.picture, escapeMarkup(content.caption));
      return paragraph('TableText', drawn, KEEP_WITH_NEXT) + paragraph('Caption', run(content.caption));
    }
  }
}

export async function toDocx(document: Document): Promise<Buffer> {
  const opening = [
    paragraph('Kind', run(document.kind)),
    paragraph('Title', run(document.title)),
    facts(document.facts, 'Normal'),
    paragraph('Notice', run(document.notice)),
    paragraph('TOCHeading', run('Contents'), NEW_PAGE),
    ...chaptersOf(document).map(({ text, anchor = '' }) => paragraph('Contents', link(text, anchor))),
  ];
  const pictures: Picture[] = [];
  const body = await mapPausing(document.blocks.entries(), ([number, content]) =>
    Buffer.from(block(content, number, pictures)),
  );
  return packDocx(document, [Buffer.from(opening.join('')), ...body], pictures);
}
