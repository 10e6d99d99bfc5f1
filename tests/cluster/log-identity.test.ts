import { describe, expect, it } from 'vitest';
import { freePort } from '../../src/runtime/embedded/cluster.js';
import { openRuntime } from '../../src/runtime/open-runtime.js';
import { readSettings } from '../../src/settings/settings.js';
import { newLog } from '../support/back-ends.js';
import { createDatabase, query } from '../support/database.js';
import { startEventStore } from '../support/eventstore/server.js';
import { givenAssessment } from '../support/fixtures.js';
import { startServer, testEnvironment } from '../support/server.js';

/** Starts without making the first admin, so a new log stays empty. */
const start = async (env, options?) => (await openRuntime(readSettings(env), options)).close();

const refusedWith = (env, message) =>
  expect(start(env)).rejects.toMatchObject({ name: 'OperatorError', message: expect.stringMatching(message) });

describe.each(['empty', 'in use'])('an installation whose log is %s', (state) => {
  async function install(log) {
    const env = await testEnvironment(log);
    await (state === 'empty' ? start(env) : (await startServer(env)).stop());
    return env;
  }

  it('starts on its own log, and is refused on any other', async () => {
    const onPostgres = await install(await newLog('postgres'));
    const onEventStore = await install(await newLog('eventstore'));
    const logOf = ({ EVENTSTORE_URL, EVENTSTORE_NAMESPACE }) => ({ EVENTSTORE_URL, EVENTSTORE_NAMESPACE });
    const [unused, anothers] = [await newLog('eventstore'), logOf(await install(await newLog('eventstore')))];

    await refusedWith({ ...onPostgres, ...unused }, /^EVENTSTORE_URL: must be unset/);
    await refusedWith({ ...onPostgres, ...anothers }, /^EVENTSTORE_URL: must be unset/);
    await refusedWith({ ...onEventStore, EVENTSTORE_URL: '' }, /^EVENTSTORE_URL: is required/);
    await refusedWith({ ...onEventStore, ...unused }, /^EVENTSTORE_URL: .* holds nothing/);
    await refusedWith({ ...onEventStore, ...anothers }, /^EVENTSTORE_URL: .* another database/);
    const newDatabase = { ...onEventStore, DATABASE_URL: await createDatabase() };
    await refusedWith(newDatabase, /^EVENTSTORE_URL: holds the log of another database/);

    // No refusal has claimed anything.
    for (const env of [onPostgres, onEventStore, { ...newDatabase, ...unused }]) await start(env);
  });
});

describe('start-up is refused', () => {
  it('on an older copy of its EventStoreDB, except for maintenance, and on an emptied one', async () => {
    const { url, store } = await startEventStore();
    const server = await startServer({ EVENTSTORE_URL: url, LOG_LEVEL: 'silent' });
    const size = store.size();
    await givenAssessment(server);
    await server.stop();

    store.truncate(size);
    await refusedWith(server.env, /position \d+ is missing/);
    await start(server.env, { maintenance: true });
    store.truncate(0);
    await refusedWith(server.env, /^EVENTSTORE_URL: .* holds nothing/);
  });

  it('after an interrupted restore, except for maintenance', async () => {
    const env = await testEnvironment();
    await start(env);
    await query(env.DATABASE_URL, "insert into checkpoints (name) values ('restore')");
    await refusedWith(env, /^A restore was interrupted/);
    await start(env, { maintenance: true });
  });

  it.each([
    ['EVENTSTORE_URL', 'esdb://admin:hunter2@127.0.0.1:PORT?tls=false'],
    ['EVENTSTORE_URL', 'esdb://admin:hunter2@127.0.0.1:PORT?tls'],
    ['REDIS_URL', 'redis://:hunter2@127.0.0.1:PORT'],
  ])('in one line, without the password, for %s=%s', async (setting, url) => {
    const env = await testEnvironment({ [setting]: url.replace('PORT', String(await freePort())) });
    await refusedWith(env, new RegExp(`^${setting}: (?!.*hunter2).+$`));
  });
});
