import { ALTERED, BrokenChain, type ChainedEvent, type ChainHead, extendChain, GENESIS, lineOf } from '../log/chain.js';
import type { EventLog } from '../log/event-log.js';
import type { Db } from './tables.js';

/** How far a reading of the log has come. */
export interface Place extends ChainHead {
  cursor: string | null;
}

export const START: Place = { ...GENESIS, cursor: null };

/** The next events after `from`, at most `limit`, each with the hash that was recorded when it was first projected. */
export async function readChained(
  db: Db,
  log: EventLog,
  from: Place,
  limit: number,
): Promise<{ events: ChainedEvent[]; next: Place }> {
  const { events, cursor, more } = await log.readAll(from.cursor, limit);
  if (events.length === 0 && !more) throw new BrokenChain(from.position + 1, 'the event there was removed');
  const links = await db
    .selectFrom('chain')
    .select(['position', 'hash'])
    .where('position', '>', from.position)
    .where('position', '<=', from.position + events.length)
    .execute();
  const hashes = new Map(links.map((link) => [link.position, link.hash]));
  const chained = events.map((event, index) => {
    const position = from.position + index + 1;
    return Object.assign(lineOf(position, event), { hash: hashes.get(position) ?? '' });
  });
  const { position, hash } = chained.at(-1) ?? from;
  return { events: chained, next: { position, hash, cursor } };
}

/** Throws unless hashing the events afresh, on from `head`, gives the hashes that they come with. */
export function checkChained(head: ChainHead, events: ChainedEvent[]): void {
  const broken = extendChain(head, events).find((link, index) => link.hash !== events[index]?.hash);
  if (broken) throw new BrokenChain(broken.position, ALTERED);
}

const PAGE_SIZE = 500;

/** The log from its start to `head`, a page at a time. Nothing is checked, so an altered log exports as it is. */
export async function* chainedPages(db: Db, log: EventLog, head: number): AsyncGenerator<ChainedEvent[]> {
  for (let place = START; place.position < head; ) {
    const { events, next } = await readChained(db, log, place, Math.min(PAGE_SIZE, head - place.position));
    yield events;
    place = next;
  }
}

export async function recordedHash(db: Db, position: number): Promise<string | undefined> {
  return (await db.selectFrom('chain').select('hash').where('position', '=', position).executeTakeFirst())?.hash;
}
