import { ApiError, invalid } from '../errors/api-error.js';
import { decodeStream, detectEncoding } from './text.js';

export type EvidenceType = 'image/png' | 'image/jpeg' | 'text/plain';

/** A signature, and the start of the chunk or segment that must follow it. */
const PNG = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex');
const JPEG = Buffer.from('ffd8ff', 'hex');

/** Terminal logs ring the bell, backspace and use escape sequences; other control characters mean binary data. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const NOT_TEXT = /[\x00-\x06\x10-\x19]/;

const SLICE_BYTES = 256 * 1024;
const ACCEPTED = 'Evidence is a PNG image, a JPEG image or text.';

function* slices(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) yield bytes.subarray(start, start + SLICE_BYTES);
}

async function checkText(bytes: Buffer): Promise<void> {
  for await (const text of decodeStream(slices(bytes), await detectEncoding(slices(bytes)))) {
    if (NOT_TEXT.test(text)) throw invalid('file', 'holds binary data.');
  }
}

/** Judges by content alone. Markup and scripts are text like any other. Throws 422 for anything else. */
export async function evidenceType(bytes: Buffer): Promise<EvidenceType> {
  const startsWith = (signature: Buffer): boolean => bytes.subarray(0, signature.length).equals(signature);
  if (startsWith(PNG)) return 'image/png';
  if (startsWith(JPEG)) return 'image/jpeg';
  try {
    await checkText(bytes);
    return 'text/plain';
  } catch (error) {
    // The decoder's first sentence names the cause. Its advice is about tables.
    const cause = error instanceof ApiError && error.message.match(/^file: (.*?\.)(?: |$)/)?.[1];
    throw cause ? invalid('file', `${cause} ${ACCEPTED}`) : error;
  }
}
