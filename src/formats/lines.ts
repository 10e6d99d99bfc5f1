import { TextDecoder } from 'node:util';

/** Stands in for a line that was too long to keep, and ends the reading. */
export const TOO_LONG = Symbol('too long');

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** A shell on Windows saves redirected output as UTF-16, with a byte order mark. */
function decoderFor(firstByte: number | undefined): TextDecoder {
  return new TextDecoder(firstByte === 0xff ? 'utf-16le' : firstByte === 0xfe ? 'utf-16be' : 'utf-8');
}

/** The lines of a text that are not blank, holding no more than one of them and one chunk at a time. */
export async function* readLines(bytes: Bytes, maxLength: number): AsyncGenerator<string | typeof TOO_LONG> {
  let decoder: TextDecoder | undefined;
  let unfinished = '';
  for await (const chunk of bytes) {
    if (chunk.length === 0) continue;
    decoder ??= decoderFor(chunk[0]);
    const lines = decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) if (line.trim()) yield line.endsWith('\r') ? line.slice(0, -1) : line;
    if (unfinished.length > maxLength) return yield TOO_LONG;
  }
  unfinished += decoder?.decode() ?? '';
  if (unfinished.trim()) yield unfinished;
}
