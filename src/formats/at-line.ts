import { type ApiError, invalid } from '../errors/api-error.js';

/** A 422 for an uploaded file, with the line in the message and in `details.line`. */
export function invalidAtLine(line: number, message: string): ApiError {
  const error = invalid('file', `line ${line}: ${message}`);
  error.details.line = line;
  return error;
}
