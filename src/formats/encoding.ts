import { isAscii } from 'node:buffer';
import { invalid } from '../errors/api-error.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Files that people mistake for text, by their first bytes. */
const BINARY_FORMATS: [start: string, what: string][] = [
  ['PK\x03\x04', 'an Excel workbook (.xlsx), an OpenDocument or Numbers spreadsheet, or another ZIP archive'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook (.xls) or another binary Office file'],
  ['%PDF-', 'a PDF document'],
  ['\x1f\x8b', 'a gzip archive'],
  ['\x89PNG', 'a PNG image'],
  ['\xff\xd8\xff', 'a JPEG image'],
  ['\xff\xfe\0\0', 'UTF-32'],
  ['\0\0\xfe\xff', 'UTF-32'],
];

const ADVICE = 'Save it as text in UTF-8 (from a spreadsheet: "CSV UTF-8").';
const HEAD_BYTES = 512;
/** In bytes read as Latin-1: a UTF-8 sequence of several bytes, or else any one byte beyond ASCII. */
const BEYOND_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const UNFINISHED_SEQUENCE = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;
const NOT_IN_WINDOWS_1252 = '\x81\x8d\x8f\x90\x9d';
/** Whole words beyond ASCII: Cyrillic, Greek, Chinese, Korean or Japanese in a code page of their own. */
const FOREIGN_WORD = /([\xa1-\xfe])(?!\1\1)[\xa1-\xfe]{3,}|(?:[\x82\x83][@-\xf1]){2,}/g;

export const notText = (cause: string): Error => invalid('file', `${cause}. ${ADVICE}`);

function encodingOfHead(head: string): Encoding | undefined {
  const binary = BINARY_FORMATS.find(([start]) => head.startsWith(start));
  if (binary) throw notText(`is ${binary[1]}`);
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  // Without a mark, UTF-16 shows by the zero half of each ASCII character.
  if (/^(?:\xff\xfe|(?:[\t-~]\0){4})/.test(head)) return 'utf-16le';
  if (/^(?:\xfe\xff|(?:\0[\t-~]){4})/.test(head)) return 'utf-16be';
  if (head.includes('\0')) throw notText('holds binary data');
  return undefined;
}

/** Is given every byte of a file in turn, since the only one that is not UTF-8 may be the last. */
export function createEncodingDetector(): { add(bytes: Uint8Array): void; result(): Encoding } {
  let head = '';
  let unfinished = '';
  let sequences = 0;
  let strays = 0;
  let inForeignWords = 0;
  let isUnknownCodePage = false;

  function count(text: string): void {
    for (const [found] of text.matchAll(BEYOND_ASCII)) {
      if (found.length > 1) sequences += 1;
      else strays += 1;
      isUnknownCodePage ||= NOT_IN_WINDOWS_1252.includes(found);
    }
    if (strays > 0) for (const [word] of text.matchAll(FOREIGN_WORD)) inForeignWords += word.length;
  }

  return {
    add(bytes) {
      const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      head += buffer.toString('latin1', 0, HEAD_BYTES - head.length);
      if (unfinished === '' && isAscii(buffer)) return;
      const text = unfinished + buffer.toString('latin1');
      unfinished = text.slice(-3).match(UNFINISHED_SEQUENCE)?.[0] ?? '';
      count(text.slice(0, text.length - unfinished.length));
    },

    result() {
      const marked = encodingOfHead(head);
      if (marked) return marked;
      count(unfinished);
      if (strays === 0) return 'utf-8';
      // Windows-1252 seldom forms a UTF-8 sequence by chance, so many of them mean damage rather than that code page.
      if (sequences >= strays) throw notText('mixes UTF-8 with another encoding, or is cut short');
      if (isUnknownCodePage || inForeignWords > strays / 3)
        throw notText('has an encoding that is neither UTF-8, UTF-16 nor Windows-1252');
      return 'windows-1252';
    },
  };
}
