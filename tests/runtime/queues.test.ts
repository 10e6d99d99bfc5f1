import { Socket } from 'node:net';
import pg from 'pg';
import { expect, it } from 'vitest';
import { postgresQueues } from '../../src/workers/queues.js';
import { createDatabase, query } from '../support/database.js';

it('a connection that is lost while a queue starts fails that start, and throws nowhere else', async () => {
  const url = await createDatabase();
  const sockets = [];
  const dial = () => sockets[sockets.push(new Socket()) - 1];
  const open = () => postgresQueues(url, dial)({ name: 'mail', concurrency: 1, async process() {}, onError() {} });
  await (await open()).close();

  const blocker = new pg.Client(url);
  await blocker.connect();
  const tables = await blocker.query("select tablename from pg_tables where schemaname = 'bullmq'");
  await blocker.query(`begin; lock table ${tables.rows.map((row) => `bullmq.${row.tablename}`)}`);
  const starting = open();
  await expect
    .poll(() =>
      query(
        url,
        'select from pg_locks l join pg_database d on d.oid = l.database where not granted and datname = current_database()',
      ),
    )
    .not.toEqual([]);

  for (const socket of sockets) socket.destroy();
  await expect(starting).rejects.toThrow(/connection/i);
  await blocker.end();
});
