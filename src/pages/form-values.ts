import { z } from 'zod';

interface Shape {
  schema: z.core.$ZodType;
  isOptional?: boolean;
  isNullable?: boolean;
}

function unwrap(shape: Shape): Shape {
  const { schema } = shape;
  if (schema instanceof z.ZodPipe) return unwrap({ ...shape, schema: schema.in });
  if (schema instanceof z.ZodNonOptional)
    return { ...unwrap({ ...shape, schema: schema.unwrap() }), isOptional: false };
  if (schema instanceof z.ZodNullable) return unwrap({ ...shape, schema: schema.unwrap(), isNullable: true });
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return unwrap({ ...shape, schema: schema.unwrap(), isOptional: true });
  return shape;
}

function scalar({ schema, isOptional, isNullable }: Shape, text: string): unknown {
  if (text === '' && isNullable) return null;
  if (text === '') return isOptional || !(schema instanceof z.ZodString) ? undefined : text;
  if (schema instanceof z.ZodNumber) return /^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text;
  if (schema instanceof z.ZodBoolean) return !['false', 'off', '0'].includes(text);
  return text.replaceAll('\r\n', '\n');
}

function fieldsOf(fields: [string, z.core.$ZodType][], sent: URLSearchParams, prefix: string): object {
  const entries = fields.map(([name, field]) => [name, valueAt(field, sent, prefix + name)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const MAX_RECORD_KEYS = 200;

function valueAt(declared: z.core.$ZodType, sent: URLSearchParams, name: string): unknown {
  const shape = unwrap({ schema: declared });
  const { schema } = shape;
  if (schema instanceof z.ZodObject || schema instanceof z.ZodRecord) {
    const prefix = name && `${name}.`;
    const keys = [...sent.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    if (keys.length === 0 && shape.isOptional) return undefined;
    if (schema instanceof z.ZodObject) return fieldsOf(Object.entries(schema.shape), sent, prefix);
    const filled = keys.slice(0, MAX_RECORD_KEYS).filter((key) => sent.get(prefix + key));
    return fieldsOf(
      filled.map((key) => [key, schema.valueType]),
      sent,
      prefix,
    );
  }

  const texts = sent.getAll(name);
  const last = texts.at(-1);
  if (schema instanceof z.ZodArray) {
    const element = unwrap({ schema: schema.element });
    return last === undefined && shape.isOptional ? undefined : texts.filter(Boolean).map((t) => scalar(element, t));
  }
  // A schema that prepares its own input also decides whether it takes several values.
  if (schema instanceof z.ZodTransform && texts.length > 1) return texts.filter(Boolean);
  return last === undefined ? undefined : scalar(shape, last);
}

/**
 * Turns a form's text into what an object schema expects, so that pages validate with the commands' own schemas.
 * Numbers and booleans are converted, a repeated name is an array, and `colors.primary` is a nested field. A blank is
 * null where that is allowed, and else left out where that is. Fields that the schema does not name are dropped.
 */
export const formValues = (schema: z.ZodType, sent: URLSearchParams): unknown => valueAt(schema, sent, '');
