import { describe, expect, it, onTestFinished } from 'vitest';
import { OWNER_STREAM } from '../../src/log/event-log.js';
import { openEventStoreLog } from '../../src/log/eventstore/eventstore-log.js';
import { newLog } from '../support/back-ends.js';
import { startEventStore } from '../support/eventstore/server.js';
import { startProxy } from '../support/proxy.js';
import { eventLogContract, newEvent, newStream, readToEnd } from './contract.js';

const first = (...events) => ({ stream: newStream(), expectedVersion: 0, events });
const idsIn = async (log, from?, limit?) => (await readToEnd(log, from, limit)).events.map((event) => event.id);

function openForTest(url, namespace = 'retrace') {
  const log = openEventStoreLog(url, namespace, () => {});
  onTestFinished(() => log.close());
  return log;
}

async function openStandIn(options?) {
  const server = await startEventStore(options);
  onTestFinished(server.stop);
  const proxy = await startProxy(server.url);
  return { server, proxy, log: openForTest(proxy.url) };
}

describe('the EventStoreDB log', () => {
  eventLogContract(async () => {
    const { EVENTSTORE_URL, EVENTSTORE_NAMESPACE = 'retrace' } = await newLog('eventstore');
    const [log, other] = [1, 2].map(() => openEventStoreLog(EVENTSTORE_URL, EVENTSTORE_NAMESPACE, () => {}));
    return { log, other, close: () => Promise.all([log.close(), other.close()]) };
  });
});

describe('the EventStoreDB log, on the stand-in', () => {
  it.each(['the connection drops', 'no reply comes'])('appends once when %s after the write', async (fault) => {
    const { server, proxy, log } = await openStandIn();
    server.loseNextReply(fault === 'no reply comes' ? undefined : proxy.dropConnections);
    const append = first(newEvent(), newEvent());
    expect(await log.append(append)).toBe('appended');
    expect(await idsIn(log)).toEqual(append.events.map((event) => event.id));
  });

  it('does not retry once its locks are lost, nor claim that nothing was changed', async () => {
    const { server, proxy, log } = await openStandIn();
    const locks = new AbortController();
    server.loseNextReply(() => {
      locks.abort();
      proxy.dropConnections();
    });
    await expect(log.append({ ...first(newEvent()), fence: locks.signal })).rejects.toMatchObject({
      status: 503,
      message: 'The database connection was lost.',
    });
  });

  it('moves past system events and other namespaces, also from a cursor that was scavenged', async () => {
    const { server, log } = await openStandIn();
    const [before, after] = [newEvent(), newEvent()];
    await log.append(first(before));
    await openForTest(server.url, 'retrace2').append(first(newEvent()));
    server.store.writeSystemEvent();
    const { events, cursor } = await readToEnd(log, null, 1);
    expect(events.map((event) => event.id)).toEqual([before.id]);
    expect(await log.readAll(cursor, 1)).toEqual({ events: [], cursor, more: false });

    server.store.scavenge();
    await log.append(first(after));
    expect(await idsIn(log, cursor, 1)).toEqual([after.id]);
  });

  it("passes on a server's lower size limit as 413", async () => {
    const { log } = await openStandIn({ maxAppendBytes: 1000 });
    await expect(log.append(first(newEvent({ text: 'x'.repeat(1000) })))).rejects.toMatchObject({
      status: 413,
      details: { limit_bytes: 1000 },
    });
  });

  it('stops writing to a server that was emptied while it ran', async () => {
    const { server, log } = await openStandIn();
    await log.append({ ...first(newEvent()), stream: OWNER_STREAM });
    expect(await log.dependency.fault()).toBeNull();
    server.store.truncate(0);
    expect((await log.dependency.fault()).message).toContain('emptied');
    await expect(log.append(first(newEvent()))).rejects.toMatchObject({ status: 503 });
    expect(server.store.size()).toBe(0);
  });
});
