import type { z } from 'zod';
import { type FieldError, invalidFields } from '../errors/api-error.js';
import { findUnstorable } from './storable.js';

const MAX_REPORTED = 50;

function fieldErrors(issue: z.core.$ZodIssue): FieldError[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      field: [...issue.path, key].join('.'),
      message: 'is not a known field or parameter',
    }));
  }
  return [{ field: issue.path.join('.') || 'body', message: issue.message }];
}

const saysRequired: z.core.$ZodErrorMap = (issue) => (issue.input === undefined ? 'is required' : undefined);

/** Throws 422 naming each field. No message repeats a value, which may be a secret. */
export function validate<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const fault = findUnstorable(value);
  if (fault) throw invalidFields([fault]);
  const result = schema.safeParse(value, { error: saysRequired });
  if (!result.success) throw invalidFields(result.error.issues.flatMap(fieldErrors).slice(0, MAX_REPORTED));
  return result.data;
}
