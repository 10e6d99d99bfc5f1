import { expect } from 'vitest';
import { rebuild } from '../../src/projections/rebuild.js';

/** Every row of every read model, in a fixed order. */
export async function dumpReadModels(server) {
  const tables = await server.sql("select tablename from pg_tables where schemaname = 'read_models'");
  const parts = tables.map(
    ({ tablename }) =>
      `(select jsonb_agg(to_jsonb(t) order by to_jsonb(t)) from read_models.${tablename} t) as ${tablename}`,
  );
  return (await server.sql(`select ${parts.join(', ')}`))[0];
}

export async function expectRebuildToChangeNothing(server) {
  const before = await dumpReadModels(server);
  expect(before.journal.length).toBeGreaterThan(0);
  await rebuild(server.services);
  expect(await dumpReadModels(server)).toEqual(before);
}
