import type { Document, Picture } from './document.js';
import { escapeMarkup } from './markup.js';
import { paragraph, run } from './word-elements.js';
import { NUMBERING, STYLES } from './word-styles.js';
import { type Archive, writeZip } from './zip.js';

export const DOCX_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const NAMESPACES = `xmlns:w="${SCHEMAS}/wordprocessingml/2006/main" xmlns:r="${RELATIONS}"`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** A4, with a footer on every page but the cover. */
const SECTION = `<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11906" w:h="16838"/>
<w:pgMar w:top="1134" w:right="1134" w:bottom="1247" w:left="1134" w:header="567" w:footer="567" w:gutter="0"/>
<w:titlePg/></w:sectPr>`;

/** Without this, Word opens the file in its compatibility mode. */
const SETTINGS = `<w:compat><w:compatSetting w:name="compatibilityMode"
 w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>`;

const xml = (root: string, attributes: string, content: string): Buffer =>
  Buffer.from(`${DECLARATION}<${root} ${attributes}>${content}</${root}>`);

function relationships(entries: [id: string, type: string, target: string][]): Buffer {
  const listed = entries.map(([id, type, target]) => `<Relationship Id="${id}" Type="${type}" Target="${target}"/>`);
  return xml('Relationships', `xmlns="${SCHEMAS}/package/2006/relationships"`, listed.join(''));
}

function contentTypes(parts: string[]): Buffer {
  const packaging = 'application/vnd.openxmlformats-package';
  const override = (name: string, type: string): string => `<Override PartName="${name}" ContentType="${type}+xml"/>`;
  const types = [
    `<Default Extension="rels" ContentType="${packaging}.relationships+xml"/>`,
    ...['png', 'jpeg'].map((type) => `<Default Extension="${type}" ContentType="image/${type}"/>`),
    override('/docProps/core.xml', `${packaging}.core-properties`),
    override('/word/document.xml', `${DOCX_TYPE}.main`),
    ...parts.map((part) => override(`/word/${part}.xml`, DOCX_TYPE.replace(/document$/, part))),
  ];
  return xml('Types', `xmlns="${SCHEMAS}/package/2006/content-types"`, types.join(''));
}

/** Wraps a body in the other parts that make a Word file. */
export function packDocx(document: Document, body: Buffer[], pictures: Picture[]): Promise<Buffer> {
  const pageNumber = '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>';
  const parts = {
    styles: xml('w:styles', NAMESPACES, STYLES),
    numbering: xml('w:numbering', NAMESPACES, NUMBERING),
    settings: xml('w:settings', NAMESPACES, SETTINGS),
    footer: xml('w:ftr', NAMESPACES, paragraph('Footer', run(`${document.footer}\t`) + pageNumber)),
  };
  const related = [
    ...Object.entries(parts).map(([id, bytes]) => ({ id, type: id, path: `${id}.xml`, bytes })),
    ...pictures.map(({ type, bytes }, at) => {
      const id = `picture${at + 1}`;
      return { id, type: 'image', path: `media/${id}.${type}`, bytes };
    }),
  ];
  const archive: Archive = new Map([
    ['[Content_Types].xml', contentTypes(Object.keys(parts))],
    [
      '_rels/.rels',
      relationships([
        ['document', `${RELATIONS}/officeDocument`, 'word/document.xml'],
        ['core', `${SCHEMAS}/package/2006/relationships/metadata/core-properties`, 'docProps/core.xml'],
      ]),
    ],
    [
      'docProps/core.xml',
      xml(
        'cp:coreProperties',
        `xmlns:cp="${SCHEMAS}/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"`,
        `<dc:title>${escapeMarkup(document.title)}</dc:title>`,
      ),
    ],
    [
      'word/document.xml',
      Buffer.concat([
        Buffer.from(`${DECLARATION}<w:document ${NAMESPACES}><w:body>`),
        ...body,
        Buffer.from(`${SECTION}</w:body></w:document>`),
      ]),
    ],
    [
      'word/_rels/document.xml.rels',
      relationships(related.map(({ id, type, path }) => [id, `${RELATIONS}/${type}`, path])),
    ],
  ]);
  for (const { path, bytes } of related) archive.set(`word/${path}`, bytes);
  return writeZip(archive);
}
