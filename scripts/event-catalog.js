// Renders docs/events.md from the entities' schemas.
import { z } from 'zod';

const INTRODUCTION = `# Event types

Generated from the schemas by \`npm run docs:events\`. A test fails when it is out of date.

Each table gives the \`data\` of one entity's events. A field marked \`?\` may be absent. *Personal* fields are encrypted in
the log, shown to auditors, and null once the person is erased. *Secret* fields are encrypted and never shown. Webhooks
get neither. Events that were stored under an older schema version are read in the one given here.
`;

function typeOf(schema) {
  const options = schema.anyOf ?? schema.oneOf;
  if (options) return options.map(typeOf).join(' or ');
  if (schema.enum) return schema.enum.map((value) => `"${value}"`).join(' or ');
  if ('const' in schema) return JSON.stringify(schema.const);
  if (schema.type === 'array') return `[${typeOf(schema.items ?? {})}]`;
  if (schema.properties)
    return `{${fieldsOf(schema)
      .map(([name, type]) => `${name}: ${type}`)
      .join(', ')}}`;
  return { uuid: 'id', 'date-time': 'time' }[schema.format] ?? [schema.type ?? 'JSON'].flat().join(' or ');
}

function fieldsOf({ properties = {}, required = [] }) {
  return Object.entries(properties).map(([name, schema]) => [
    required.includes(name) ? name : `${name}?`,
    typeOf(schema),
    name,
  ]);
}

function row([type, spec]) {
  const sealings = new Map(spec.sealed);
  // With no metadata, a schema that is named for the OpenAPI document is written out rather than referred to.
  const fields = fieldsOf(z.toJSONSchema(spec.schema, { metadata: z.registry(), unrepresentable: 'any' })).map(
    ([shown, fieldType, name]) => `\`${shown}\`: ${fieldType}${sealings.has(name) ? ` (*${sealings.get(name)}*)` : ''}`,
  );
  return `| \`${type}\` | ${spec.schemaVersion} | ${fields.join('<br>')} |`;
}

export function renderCatalog(entities) {
  const sections = entities.map(({ type, events }) =>
    [
      `## ${type}`,
      '',
      '| Event | Version | Data |',
      '| --- | --- | --- |',
      ...Object.entries(events).map(row),
      '',
    ].join('\n'),
  );
  return [INTRODUCTION, ...sections].join('\n');
}
