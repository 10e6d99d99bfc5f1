import iconv from 'iconv-lite';
import { createEncodingDetector, type Encoding, notText } from './encoding.js';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Drops a byte-order mark. Called without bytes, it ends the text. */
function createDecoder(encoding: Encoding): (bytes?: Uint8Array) => string {
  // Some releases of Node read Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
  if (encoding === 'windows-1252') return (bytes) => iconv.decode(Buffer.from(bytes ?? []), encoding);
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw notText(`starts as ${encoding.toUpperCase()}, but is damaged or cut short`);
    }
  };
}

export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** A whole file as text, with `\n` for every line end. Throws 422, naming the cause, if it is not text. */
export function decodeText(bytes: Uint8Array): string {
  const detector = createEncodingDetector();
  detector.add(bytes);
  const decode = createDecoder(detector.result());
  return withLineFeeds(decode(bytes) + decode());
}

export async function detectEncoding(source: Bytes): Promise<Encoding> {
  const detector = createEncodingDetector();
  for await (const bytes of source) detector.add(bytes);
  return detector.result();
}

/** Leaves line ends as they are. */
export async function* decodeStream(source: Bytes, encoding: Encoding): AsyncGenerator<string> {
  const decode = createDecoder(encoding);
  for await (const bytes of source) yield decode(bytes);
  yield decode();
}
