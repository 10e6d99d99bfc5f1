import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { StoredEvent } from './event-log.js';

export const GENESIS_HASH = '0'.repeat(64);

export interface ChainLink {
  position: number;
  event_id: string;
  hash: string;
}

/** SHA-256 of the previous hash (as hex text) followed by the RFC 8785 form of the event with its position. */
export function hashEvent(previousHash: string, position: number, event: StoredEvent): string {
  const { id, stream, version, type, schema_version, recorded_at, data, metadata } = event;
  const line = canonicalize({ position, id, stream, version, type, schema_version, recorded_at, data, metadata });
  return createHash('sha256').update(`${previousHash}${line}`).digest('hex');
}

export function extendChain(head: { position: number; hash: string }, events: StoredEvent[]): ChainLink[] {
  let { position, hash } = head;
  return events.map((event) => {
    position += 1;
    hash = hashEvent(hash, position, event);
    return { position, event_id: event.id, hash };
  });
}
