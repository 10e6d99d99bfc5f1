import { invalid } from '../errors/api-error.js';
import type { Encoding } from './encoding.js';
import { readRecords, splitRecords, type TableRecord } from './records.js';
import { type Bytes, decodeStream, detectEncoding } from './text.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_COLUMNS = 2000;
/** The header is looked for among this many rows, within this many characters. */
const HEAD = { rows: 30, length: 64 * 1024 };

export interface Table {
  encoding: Encoding;
  delimiter: string;
  header: string[];
  /** The rows under the header. Each call reads the file again. */
  records(): AsyncGenerator<TableRecord>;
}

async function readHead(pieces: AsyncIterable<string>): Promise<string> {
  let head = '';
  for await (const piece of pieces) {
    head += piece;
    if (head.length >= HEAD.length) break;
  }
  return head.slice(0, HEAD.length);
}

/**
 * Finds the encoding, the delimiter and the header: the row, split whichever way, that `rateHeader` rates highest,
 * and the first of equals. What stands above it is a title. Throws 422 if the file is not text.
 */
export async function openTable(open: () => Bytes, rateHeader: (cells: string[]) => number): Promise<Table> {
  const encoding = await detectEncoding(open());
  const head = await readHead(decodeStream(open(), encoding));
  const [best] = DELIMITERS.flatMap((delimiter) =>
    splitRecords(head, delimiter)
      .records.filter(({ cells }) => cells.some((cell) => /[^\s,;|]/.test(cell)))
      .slice(0, HEAD.rows)
      .map(({ row, cells }) => ({ delimiter, row, cells, rating: rateHeader(cells.slice(0, MAX_COLUMNS)) })),
  ).sort((a, b) => b.rating - a.rating || a.row - b.row || b.cells.length - a.cells.length);
  if (!best) throw invalid('file', 'is empty');

  const { delimiter, row, cells } = best;
  if (cells.findLastIndex(Boolean) >= MAX_COLUMNS) throw invalid('file', `has more than ${MAX_COLUMNS} columns`);
  return {
    encoding,
    delimiter,
    header: cells.slice(0, MAX_COLUMNS).map((cell) => cell.trim()),
    async *records() {
      for await (const record of readRecords(decodeStream(open(), encoding), delimiter)) {
        if (record.row > row) yield record;
      }
    },
  };
}
