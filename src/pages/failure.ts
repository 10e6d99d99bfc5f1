import type { ApiError, FieldError } from '../errors/api-error.js';

/** A form that was refused. */
export interface Failure {
  /** Tells it from the page's other forms. */
  path: string;
  typed: URLSearchParams;
  error: ApiError;
  fields: FieldError[];
  /** Those of `fields` that stand beside an input. The rest are shown at the top. */
  placed: Set<FieldError>;
}

export function faultyFields({ code, message, details }: ApiError, blame: Record<string, string> = {}): FieldError[] {
  if (Array.isArray(details.errors) && !blame[code]) return details.errors as FieldError[];
  const field = blame[code] ?? details.field;
  return typeof field === 'string' ? [{ field, message }] : [];
}
