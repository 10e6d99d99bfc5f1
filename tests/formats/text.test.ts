import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { unescapeFormula, writeCsv } from '../../src/formats/csv-writer.js';
import { decodeStream, decodeText, detectEncoding } from '../../src/formats/text.js';

const TEXT = 'name\nCrème “brûlée” for 5 €\nthé';

describe('decoding', () => {
  it.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['utf-16le', false],
    ['windows-1252', false],
  ])('reads %s (mark: %s) whole and byte by byte', async (encoding, addBOM) => {
    for (const end of ['\n', '\r\n', '\r']) {
      expect(decodeText(iconv.encode(TEXT.replaceAll('\n', end), encoding, { addBOM }))).toBe(TEXT);
    }
    const bytes = [...iconv.encode(TEXT, encoding, { addBOM })].map((byte) => Buffer.of(byte));
    let text = '';
    for await (const piece of decodeStream(bytes, await detectEncoding(bytes))) text += piece;
    expect(text).toBe(TEXT);
  });

  it.each([
    [Buffer.from('PK\x03\x04rest'), /\.xlsx/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls\)/],
    [Buffer.from('ab\0\0\0c'), /binary/],
    [Buffer.concat([Buffer.from(TEXT), Buffer.of(0xe9, 0x20)]), /mixes UTF-8/],
    [Buffer.from('\uFEFFab', 'utf16le').subarray(0, 5), /cut short/],
    [iconv.encode('商品、価格', 'shift_jis'), /neither/],
    [iconv.encode('name\nЧайник', 'windows-1251'), /neither/],
  ])('names what is wrong with a file (%#)', (bytes, cause) => {
    expect(() => decodeText(bytes)).toThrow(cause);
  });
});

describe('the CSV writer', () => {
  async function cellsOf(row) {
    const pieces = [];
    for await (const piece of writeCsv(['a', 'b'], [row])) pieces.push(piece);
    return parse(Buffer.concat(pieces), { bom: true })[1];
  }

  it('writes no text as a formula, and any text can be had back', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'=+-@\'" ,;\t\r\né1') });
    const property = fc.asyncProperty(text, async (given) => {
      const [cell] = await cellsOf([given, 1]);
      expect(cell).not.toMatch(/^([\t\r]|\s*[=+@-])/);
      expect(unescapeFormula(cell)).toBe(given);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('leaves negative numbers as numbers', async () => {
    expect(await cellsOf([-3, { decimal: '-12.50' }])).toEqual(['-3', '-12.50']);
  });
});
