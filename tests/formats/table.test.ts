import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { ApiError } from '../../src/errors/api-error.js';
import { readRecords } from '../../src/formats/records.js';
import { openTable } from '../../src/formats/table.js';
import { findUnstorable } from '../../src/text/storable.js';
import { readFile } from '../imports/support.js';

const RUNS = { seed: 7, numRuns: 300 };
const HEADER = ['one', 'two', 'three'];
const text = fc.string({ unit: fc.constantFrom(...'ab1é",;\t\r\n |'), maxLength: 8 });

function cut(whole, size) {
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, n) => whole.slice(n * size, (n + 1) * size));
}

async function collect(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

describe('the table reader', () => {
  it('reads back any table, however it is saved and however its bytes arrive', async () => {
    const style = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t'),
      end: fc.constantFrom('\n', '\r\n', '\r'),
      padding: fc.constantFrom('', '  '),
      title: fc.constantFrom([], ['A list; of, things', '']),
      encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
      size: fc.integer({ min: 1, max: 40 }),
    });
    const property = fc.asyncProperty(fc.array(fc.tuple(text, text, text)), style, async (rows, saved) => {
      const written = (cell) =>
        saved.padding + (/^\w*$/.test(cell) ? cell : `"${cell.replaceAll('"', '""')}"`) + saved.padding;
      const body = [HEADER, ...rows].map((cells) => cells.map(written).join(saved.delimiter));
      const bytes = iconv.encode([...saved.title, ...body].join(saved.end), saved.encoding, { addBOM: true });
      const table = await openTable(
        () => cut(bytes, saved.size),
        (cells) => cells.filter((cell) => HEADER.includes(cell)).length,
      );

      const expected = rows.map((cells, index) => ({ row: saved.title.length + index + 2, cells }));
      expect(await collect(table.records())).toMatchObject(expected.filter(({ cells }) => cells.join('').trim()));
    });
    await fc.assert(property, RUNS);
  });

  it('reads malformed text the same wherever it is cut', async () => {
    const property = fc.asyncProperty(fc.array(text), fc.integer({ min: 1, max: 9 }), async (parts, size) => {
      const whole = parts.join('');
      expect(await collect(readRecords(cut(whole, size), ','))).toEqual(await collect(readRecords([whole], ',')));
    });
    await fc.assert(property, RUNS);
  });

  it('answers a damaged product file with products and messages that can be stored, or a refusal', async () => {
    const sound = `handle,type,parent,sku,name,price,stock,options,description\n${'h,variable,,P,Kite,,,,<p>x</p>\nh,variation,P,K,,"1,50",2,"{""a"":""b""}",&amp;\n'.repeat(9)}`;
    const damage = fc.constantFrom(
      '"',
      ',',
      '\n',
      '\0',
      '-',
      'e9',
      '<',
      '&#0;',
      '&#xd800;',
      '😀',
      '__proto__',
      '{',
      '\\u0000',
    );
    const property = fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(sound.length), damage), { minLength: 5 }),
      async (edits) => {
        const content = edits.reduce((file, [at, piece]) => file.slice(0, at) + piece + file.slice(at), sound);
        const result = await readFile(content).catch((error) =>
          error instanceof ApiError ? error.message : Promise.reject(error),
        );
        expect(findUnstorable(result)).toBeNull();
      },
    );
    await fc.assert(property, RUNS);
  });
});
