import { OperatorError } from '../errors/operator-error.js';
import { type Bytes, readLines, TOO_LONG } from '../formats/lines.js';
import { ALTERED, BrokenChain, type ChainHead, GENESIS, hashLine } from './chain.js';
import { MAX_APPEND_BYTES } from './event-log.js';

/** Room for the largest event, even if another tool has written each of its characters as an escape. */
export const MAX_LINE_LENGTH = 8 * MAX_APPEND_BYTES;

function countQuotes(json: string): number {
  let count = 0;
  for (let index = 0; index < json.length; index++) {
    if (json[index] === '\\') index++;
    else if (json[index] === '"') count++;
  }
  return count;
}

/** Parsers disagree on which of two equal keys counts, so such a line could show a value that was never hashed. */
const repeatsAKey = (text: string, parsed: unknown): boolean =>
  countQuotes(text) !== countQuotes(JSON.stringify(parsed));

/** The head of the chain after one more line, or null if the line does not follow from `head`. */
function follow(head: ChainHead, text: string): ChainHead | null {
  const parsed = JSON.parse(text);
  const { hash, ...line } = parsed;
  const position = head.position + 1;
  const holds = line.position === position && hash === hashLine(head.hash, line) && !repeatsAKey(text, parsed);
  return holds ? { position, hash } : null;
}

function checkLine(head: ChainHead, text: string | typeof TOO_LONG): ChainHead {
  if (text === TOO_LONG) throw new BrokenChain(head.position + 1, 'the line there is longer than any event');
  let next: ChainHead | null;
  try {
    next = follow(head, text);
  } catch {
    const isPacked = head.position === 0 && ['\x1f', 'PK'].some((magic) => text.startsWith(magic));
    throw new BrokenChain(head.position + 1, isPacked ? 'the file is compressed' : 'the line there is not an event');
  }
  if (!next) throw new BrokenChain(head.position + 1, ALTERED);
  return next;
}

/** Throws unless a log that is `head.position` events long, with `hash` at the checkpoint's position, agrees with it. */
export function checkAgainstCheckpoint(checkpoint: ChainHead, head: ChainHead, hash: string | undefined): void {
  if (head.position < checkpoint.position) {
    throw new BrokenChain(head.position + 1, `it ends before there, yet the checkpoint is at ${checkpoint.position}`);
  }
  if (hash !== checkpoint.hash) {
    throw new BrokenChain(
      checkpoint.position,
      'it differs from the checkpoint, so it was rewritten at or before there',
    );
  }
}

/** Checks an export line by line, and answers its head. Throws `BrokenChain` for the first position that fails. */
export async function verifyExport(bytes: Bytes, checkpoint?: ChainHead): Promise<ChainHead> {
  let head = GENESIS;
  for await (const text of readLines(bytes, MAX_LINE_LENGTH)) {
    head = checkLine(head, text);
    if (head.position === checkpoint?.position) checkAgainstCheckpoint(checkpoint, head, head.hash);
  }
  if (checkpoint && head.position < checkpoint.position) checkAgainstCheckpoint(checkpoint, head, undefined);
  if (head.position === 0) throw new OperatorError('The file holds no event.');
  return head;
}
