import { randomUUID } from 'node:crypto';

/** Positions are byte offsets in the server's files. Starting above 2^53 exposes any that passes through a number. */
const FIRST_POSITION = 2n ** 53n + 1n;

const isBefore = (a, b) => a.commit < b.commit || (a.commit === b.commit && a.prepare < b.prepare);

/** The rules of EventStoreDB's storage, in memory. */
export function createStore() {
  let all = [];
  const streams = new Map();
  let offset = FIRST_POSITION;
  let appends = 0;

  /** The events of one append share a commit position, and differ only in their prepare position. */
  function write(stream, events) {
    const existing = streams.get(stream) ?? [];
    streams.set(stream, existing);
    const prepared = events.map((event) => {
      const prepare = offset;
      offset += BigInt(97 + event.data.length + event.metadata.length);
      return { ...event, stream, prepare };
    });
    for (const event of prepared) {
      const record = { ...event, commit: offset, revision: existing.length };
      existing.push(record);
      all.push(record);
    }
    offset += 61n;
  }

  function writeOwn(stream, type, text) {
    const contentType = text.startsWith('{') ? 'application/json' : 'application/octet-stream';
    write(stream, [{ id: randomUUID(), type, contentType, data: Buffer.from(text), metadata: Buffer.alloc(0) }]);
  }

  writeOwn('$$$users', '$metadata', '{"$acl":{}}');
  writeOwn('$user-admin', '$User', '{"loginName":"admin"}');

  return {
    /** `expected` is the revision of the last event, -1 for no stream, or 'any'. */
    append(stream, expected, events) {
      const existing = streams.get(stream) ?? [];
      const current = existing.length - 1;
      if (expected !== 'any' && expected !== current) {
        const isRepeat = events.every((event, index) => existing[expected + 1 + index]?.id === event.id);
        return isRepeat ? { last: existing[expected + events.length] } : { current };
      }
      write(stream, events);
      const last = all.at(-1);
      if (++appends % 3 === 0) writeOwn('$ce-category', '$>', `${last.revision}@${stream}`);
      if (appends % 7 === 0) writeOwn('$stats-127.0.0.1:2113', '$statsCollected', '{}');
      return { last };
    },

    /** Undefined for a stream that does not exist. */
    readStream: (stream, from, count) => streams.get(stream)?.slice(from, from + count),

    /** Includes the event at `from`. */
    readAll(from, count) {
      const start = from ? all.findLastIndex((record) => isBefore(record, from)) + 1 : 0;
      return all.slice(start, start + count);
    },

    writeSystemEvent: () => writeOwn('$stats-127.0.0.1:2113', '$statsCollected', '{}'),

    scavenge() {
      all = all.filter((record) => !record.stream.startsWith('$stats'));
    },

    /** Forgets all but the first `count` events, as going back to an older copy of the server's files would. */
    truncate(count) {
      for (const record of all.splice(count).reverse()) {
        streams.get(record.stream).pop();
        if (record.revision === 0) streams.delete(record.stream);
      }
    },

    size: () => all.length,
  };
}
