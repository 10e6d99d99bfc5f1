// WordprocessingML, in the order of elements that its schema demands. Lengths are in twentieths of a point.
import { PALETTE } from './document.js';
import { escapeWordText, WORD_TEXT } from './markup.js';

/** A4 less the margins. */
export const TEXT_WIDTH = 9638;
const SHORT_CELL_XML = 1000;

interface RunFormat {
  bold?: boolean;
  color?: string;
}

export const shading = (fill: string): string => `<w:shd w:val="clear" w:color="auto" w:fill="${fill}"/>`;

export function run(text: string, { bold, color }: RunFormat = {}): string {
  const format = `${bold ? '<w:b/>' : ''}${color ? `<w:color w:val="${color}"/>` : ''}`;
  return `<w:r>${format && `<w:rPr>${format}</w:rPr>`}${WORD_TEXT}${escapeWordText(text)}</w:t></w:r>`;
}

export function link(text: string, anchor: string): string {
  return `<w:hyperlink w:anchor="${anchor}">${run(text, { color: PALETTE.accent })}</w:hyperlink>`;
}

export function paragraph(style: string, runs: string, format = ''): string {
  return `<w:p><w:pPr><w:pStyle w:val="${style}"/>${format}</w:pPr>${runs}</w:p>`;
}

export interface TableCell {
  paragraphs: string;
  fill?: string;
}

export function table(style: 'Ruled' | 'Plain', widths: number[], rows: TableCell[][], hasHeader = false): string {
  const cell = ({ paragraphs, fill }: TableCell, at: number): string =>
    `<w:tc><w:tcPr><w:tcW w:w="${widths[at]}" w:type="dxa"/>${fill ? shading(fill) : ''}</w:tcPr>${paragraphs}</w:tc>`;
  function row(cells: TableCell[], at: number): string {
    // Word cuts off a row that may not split and is taller than a page.
    const isShort = cells.every(({ paragraphs }) => paragraphs.length < SHORT_CELL_XML);
    const format = `${isShort ? '<w:cantSplit/>' : ''}${hasHeader && at === 0 ? '<w:tblHeader/>' : ''}`;
    return `<w:tr><w:trPr>${format}</w:trPr>${cells.map(cell).join('')}</w:tr>`;
  }
  return [
    `<w:tbl><w:tblPr><w:tblStyle w:val="${style}"/><w:tblW w:w="${TEXT_WIDTH}" w:type="dxa"/>`,
    '<w:tblLayout w:type="fixed"/></w:tblPr>',
    `<w:tblGrid>${widths.map((width) => `<w:gridCol w:w="${width}"/>`).join('')}</w:tblGrid>`,
    ...rows.map(row),
    '</w:tbl>',
    // Word joins tables that have no paragraph between them.
    paragraph('Gap', ''),
  ].join('');
}

const DRAWING = 'http://schemas.openxmlformats.org/drawingml/2006';
const EMU_PER_TWIP = 635;
const TWIPS_PER_PIXEL = 15;
const MAX_PICTURE_HEIGHT = 8000;

/** `description` is already escaped. The picture's relationship is `picture<number>`. */
export function drawing(number: number, size: { width: number; height: number }, description: string): string {
  const scale = Math.min(TWIPS_PER_PIXEL, TEXT_WIDTH / size.width, MAX_PICTURE_HEIGHT / size.height) * EMU_PER_TWIP;
  const extent = `cx="${Math.ceil(size.width * scale)}" cy="${Math.ceil(size.height * scale)}"`;
  const identity = `id="${number}" name="Picture ${number}" descr="${description}"`;
  return [
    `<w:r><w:drawing><wp:inline xmlns:wp="${DRAWING}/wordprocessingDrawing" distT="0" distB="0" distL="0" distR="0">`,
    `<wp:extent ${extent}/>`,
    `<wp:docPr ${identity}/><a:graphic xmlns:a="${DRAWING}/main"><a:graphicData uri="${DRAWING}/picture">`,
    `<pic:pic xmlns:pic="${DRAWING}/picture"><pic:nvPicPr><pic:cNvPr ${identity}/><pic:cNvPicPr/></pic:nvPicPr>`,
    `<pic:blipFill><a:blip r:embed="picture${number}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>`,
    `<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${extent}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>`,
    '</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>',
  ].join('');
}
