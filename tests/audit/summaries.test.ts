import { NIL } from 'uuid';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { entities } from '../../src/events/catalog.js';
import { summarise } from '../../src/queries/audit/describe.js';
import { STORE_ENTITIES } from '../../src/queries/audit/reader.js';

/** A value of the JSON schema: with everything that it allows if `full`, else with as little as it demands. */
function sample(schema, full: boolean) {
  const options = schema.anyOf ?? schema.oneOf;
  if (options) return sample(options.at(full ? 0 : -1), full);
  if (schema.enum) return schema.enum[0];
  if ('const' in schema) return schema.const;
  const type = [schema.type].flat().at(full ? 0 : -1);
  if (type === 'array') return full ? [sample(schema.items, full)] : [];
  if (type !== 'object') return { string: 'text', integer: 2, number: 2, boolean: full }[type] ?? null;
  const fields = Object.entries(schema.properties ?? {}).filter(([name]) => full || schema.required?.includes(name));
  return Object.fromEntries(fields.map(([name, field]) => [name, sample(field, full)]));
}

const everyEvent = entities.flatMap((entity) =>
  Object.entries(entity.events).map(([type, spec]) => ({ entity, type, spec })),
);

it('every event type is told in a sentence, also once its personal fields are erased', () => {
  const sentences = everyEvent.flatMap(({ entity, type, spec }) => {
    const schema = z.toJSONSchema(spec.schema, { metadata: z.registry(), unrepresentable: 'any' });
    const event = {
      type,
      entity: { type: entity.type, id: NIL },
      metadata: { actor: { type: 'user', id: 'another' } },
    };
    return [true, false].map((full) => summarise({ ...event, data: sample(schema, full) }, 'Name', 'ann@x.test'));
  });
  const isSentence = (text) =>
    /^[A-Z][a-z ]+ “Name” [a-z].* by ann@x\.test\.$/.test(text) && !/undefined|null|NaN|\[object| {2}/.test(text);
  expect(sentences.length).toBeGreaterThan(200);
  expect(sentences.filter((text) => !isSentence(text))).toEqual([]);
});

it('no secret is among the fields that history and past state show', () => {
  const shown = everyEvent.flatMap(({ entity, spec }) =>
    spec.sealed.filter(([field, sealing]) => sealing === 'secret' && field in entity.view.shape),
  );
  expect(shown).toEqual([]);
});

it('a personal field of an event is kept only in a column that erasure clears', () => {
  const kept = everyEvent.flatMap(({ entity, spec }) =>
    spec.sealed.filter(([field]) => field in entity.columns && !entity.sealedColumns.includes(field)),
  );
  expect(kept).toEqual([]);
});

it('everything that a store holds is assigned to a permission', () => {
  const held = entities.filter(
    ({ type, columns }) => type === 'store' || ('store_id' in columns && type !== 'webhook'),
  );
  expect(held.map(({ type }) => type).sort()).toEqual(Object.keys(STORE_ENTITIES).sort());
});
