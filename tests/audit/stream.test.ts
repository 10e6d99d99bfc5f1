import { once } from 'node:events';
import { get } from 'node:http';
import { Readable, Writable } from 'node:stream';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { systemContext } from '../../src/commands/context.js';
import { streamEvents } from '../../src/http/audit/stream.js';
import { WHOLE_LOG } from '../../src/queries/audit/reader.js';
import { refusal } from '../support/client.js';
import { givenProduct, givenStore } from '../support/fixtures.js';
import { startServer, useServer } from '../support/server.js';
import { givenMember } from '../support/team.js';
import { givenManyEvents } from './support.js';

const server = useServer();
let shop;

beforeAll(async () => {
  shop = await givenStore(server);
});

async function follow(client, path, headers = {}) {
  const request = get(`${client.origin}/api/v1${path}`, { headers: { ...client.headers, ...headers } });
  onTestFinished(() => void request.destroy());
  const [response] = await once(request, 'response');
  let text = '';
  response.setEncoding('utf8').on('data', (chunk) => {
    text += chunk;
  });
  return {
    headers: response.headers,
    ended: new Promise((resolve) => response.on('end', resolve).on('error', () => {})),
    events: () =>
      [...text.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({
        ...JSON.parse(data),
        sse_id: Number(id),
      })),
  };
}

const idsIn = (stream) => stream.events().map((event) => event.entity_id);

it('sends what happens next, and resumes from Last-Event-ID without a gap', async () => {
  await givenProduct(shop.owner);
  const path = '/audit/events/stream?type=ProductCreated';
  const live = await follow(server.admin, path);
  expect(live.headers['content-type']).toBe('text/event-stream');
  const [first, second] = [await givenProduct(shop.owner), await givenProduct(shop.owner)];
  await expect.poll(() => idsIn(live)).toEqual([first.id, second.id]);

  const [{ sse_id, ...event }] = live.events();
  expect((await server.admin.ok.get(`/audit/events?after=${sse_id - 1}&limit=1`)).items).toEqual([event]);
  await givenManyEvents(server, shop.store, 250);
  const resumed = await follow(server.admin, path, { 'last-event-id': sse_id });
  await expect
    .poll(() => resumed.events().map(({ position }) => position - sse_id))
    .toEqual(Array.from({ length: 251 }, (_, n) => n + 1));
  expect(refusal(await server.admin.get(path, { 'last-event-id': 'x' }))).toBe('422 VALIDATION_ERROR');
});

it('keeps to what its reader may see, and ends when the right is lost', async () => {
  const { client, role } = await givenMember(server, shop, ['audit.view', 'products.view']);
  const stream = await follow(client, '/store/audit/events/stream');
  await shop.owner.ok.put('/store/settings', { name: 'Out of sight' });
  const seen = await givenProduct(shop.owner);
  await expect.poll(() => idsIn(stream)).toEqual([seen.id]);

  await shop.owner.ok.put(`/store/team/roles/${role.id}`, { permissions: ['products.view'] });
  await givenProduct(shop.owner);
  await stream.ended;
  expect(idsIn(stream)).toEqual([seen.id]);
});

it("sends another node's events, and ends at shutdown", async () => {
  const other = await startServer(server.env);
  onTestFinished(other.stop);
  const stream = await follow(other.admin, '/audit/events/stream');
  const { id } = await givenProduct(shop.owner);
  await expect.poll(() => idsIn(stream)).toEqual([id]);
  await Promise.all([other.stop(), stream.ended]);
});

it('carries the headers of every response, those for other origins included', async () => {
  const origin = 'https://app.example';
  const open = await startServer({ ...server.env, CORS_ORIGINS: origin });
  onTestFinished(open.stop);
  const stream = await follow(open.admin, '/audit/events/stream', { origin });
  expect(stream.headers).toMatchObject({
    'content-type': 'text/event-stream',
    'access-control-allow-origin': origin,
    'x-request-id': expect.any(String),
    'x-process-time': expect.any(String),
  });
  const { id } = await givenProduct(shop.owner);
  await expect.poll(() => idsIn(stream)).toEqual([id]);
});

it('holds one page for a reader that has stalled, and drops it at shutdown', async () => {
  await givenManyEvents(server, shop.store, 250);
  const stalled = new Writable({ write() {} });
  const shutdown = new AbortController();
  const ctx = systemContext({ ...server.services, shutdown: shutdown.signal });
  const { body } = await streamEvents({ ctx, query: { after: 0 }, authorize: async () => WHOLE_LOG }, stalled);
  Readable.fromWeb(body).pipe(stalled);
  await expect.poll(() => stalled.writableLength).toBeGreaterThan(0);
  const held = stalled.writableLength;

  // By the time that another reader has had the whole log, this one has had every chance to read on.
  const eager = await follow(server.admin, '/audit/events/stream?after=0');
  const { id } = await givenProduct(shop.owner);
  await expect.poll(() => idsIn(eager).at(-1)).toBe(id);
  expect(stalled.writableLength).toBe(held);
  shutdown.abort();
  await once(stalled, 'close');
});
