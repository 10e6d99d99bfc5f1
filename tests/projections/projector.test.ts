import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { refusal } from '../support/client.js';
import { givenProduct, givenStore } from '../support/fixtures.js';
import { dumpReadModels } from '../support/read-models.js';
import { startServer, useServer } from '../support/server.js';

const server = useServer();

/** RFC 8785, as far as these events need it, written apart from the product's own. */
const canonical = (value) =>
  JSON.stringify(value, (_, part) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );

it('chains every event to the one before', async () => {
  await givenProduct((await givenStore(server)).owner, { name: 'Éclair 😀' });
  const { events } = await server.services.log.readAll(null, 1000);
  let hash = '0'.repeat(64);
  const expected = events.map((event, index) => {
    hash = createHash('sha256')
      .update(hash + canonical({ ...event, position: index + 1 }))
      .digest('hex');
    return { position: index + 1, event_id: event.id, hash };
  });
  expect(await server.sql('select position::int, event_id, hash from chain order by 1')).toEqual(expected);
});

describe('an event that cannot be projected', () => {
  const broken = useServer({ LOG_LEVEL: 'silent' });

  it('is never skipped: it is named, everything waits, and service resumes when it can be', async () => {
    const { owner } = await givenStore(broken);
    await broken.sql('alter table read_models.products add constraint trap check (price_cents <> 13)');
    const pending = await owner.post('/store/products', { sku: 'A', name: 'A', price_cents: 13 });
    expect(refusal(pending)).toBe('503 WRITE_PENDING');

    const readiness = await broken.anonymous.get('//health/ready');
    expect([readiness.status, readiness.body.message]).toEqual([
      503,
      expect.stringContaining(pending.body.details.event_id),
    ]);
    expect(refusal(await owner.get('/store/products'))).toBe('503 SERVICE_UNAVAILABLE');
    expect(refusal(await owner.put('/store/settings', { name: 'x' }))).toBe('503 SERVICE_UNAVAILABLE');
    expect((await broken.anonymous.get('//health/live')).status).toBe(200);

    await broken.sql('alter table read_models.products drop constraint trap');
    await expect.poll(async () => (await owner.get('/store/products')).body.total).toBe(1);
  });
});

it.each(['drop schema read_models cascade', "update checkpoints set layout = 'older'; truncate read_models.products"])(
  'start-up rebuilds the read models after: %s',
  async (damage) => {
    const first = await startServer();
    await givenProduct((await givenStore(first)).owner);
    await first.stop();
    const { products, stores, merchants } = await dumpReadModels(first);
    await first.sql(damage);

    const second = await startServer(first.env);
    await second.stop();
    expect(await dumpReadModels(second)).toMatchObject({ products, stores, merchants });
  },
);
