import { hash as digest } from 'node:crypto';
import { OperatorError } from '../errors/operator-error.js';
import { canonicalJson } from '../text/canonical-json.js';
import type { StoredEvent } from './event-log.js';

const GENESIS_HASH = '0'.repeat(64);

/** A position and its hash, which between them fix every event up to there. */
export interface ChainHead {
  position: number;
  hash: string;
}

export const GENESIS: ChainHead = { position: 0, hash: GENESIS_HASH };

export interface ChainLink extends ChainHead {
  event_id: string;
}

/** One line of an export. */
export type ChainedEvent = StoredEvent & ChainHead;

export class BrokenChain extends OperatorError {
  constructor(
    readonly position: number,
    reason: string,
  ) {
    super(`The log fails at position ${position}: ${reason}.`);
  }
}

export const ALTERED = 'the event there was changed, removed or moved';

/** SHA-256 of the previous hash (as hex text) followed by the RFC 8785 form of the line. */
export function hashLine(previousHash: string, line: object): string {
  return digest('sha256', previousHash + canonicalJson(line));
}

/** Names each field, so that nothing which a back end adds can reach a hash or an export. */
export function lineOf(position: number, event: StoredEvent): StoredEvent & { position: number } {
  const { id, stream, version, type, schema_version, recorded_at, data, metadata } = event;
  return { position, id, stream, version, type, schema_version, recorded_at, data, metadata };
}

export function extendChain(head: ChainHead, events: StoredEvent[]): ChainLink[] {
  let { position, hash } = head;
  return events.map((event) => {
    position += 1;
    hash = hashLine(hash, lineOf(position, event));
    return { position, event_id: event.id, hash };
  });
}
