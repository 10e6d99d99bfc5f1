import pino, { type Logger } from 'pino';
import type { Settings } from '../settings/settings.js';

/** Only these parts: a driver's error may also carry the statement's values, which are people's data. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return String(error);
  const cause = error.cause && depth < 3 ? describeError(error.cause, depth + 1) : undefined;
  return {
    type: error.name,
    message: error.message,
    code: 'code' in error ? error.code : undefined,
    stack: error.stack,
    cause,
  };
}

/** JSON lines on stderr, which leaves stdout to what a command prints for people. */
export function createLogger(level: Settings['LOG_LEVEL']): Logger {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: (error) => describeError(error) },
    },
    process.stderr,
  );
}
