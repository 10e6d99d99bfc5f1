import { LRUCache } from 'lru-cache';
import pino, { type Logger, type LoggerOptions } from 'pino';
import { ApiError } from '../errors/api-error.js';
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

const QUIET_MS = 60_000;

/** An outage fails every request and every round of background work alike. A request that hit a bug always has its line. */
function troubleIn(fields: unknown): Error | null {
  if (typeof fields !== 'object' || !fields || !('err' in fields) || !(fields.err instanceof Error)) return null;
  return fields.err instanceof ApiError || !('request_id' in fields) ? fields.err : null;
}

/** Logs the same trouble once a minute. `repeats` counts the lines left out since it was last logged. */
function withoutRepeats(): LoggerOptions['hooks'] {
  const logged = new LRUCache<string, { at: number; repeats: number }>({ max: 1000 });
  return {
    logMethod(args, write) {
      const [fields, message] = args as unknown[];
      const trouble = troubleIn(fields);
      if (!trouble) return write.apply(this, args);

      const key = `${message}: ${trouble.message}`;
      const last = logged.get(key);
      if (last && Date.now() - last.at < QUIET_MS) {
        last.repeats++;
        return;
      }
      logged.set(key, { at: Date.now(), repeats: 0 });
      write.call(this, { ...(fields as object), repeats: last?.repeats || undefined }, String(message));
    },
  };
}

/** JSON lines on stderr, which leaves stdout to what a command prints for people. */
export function createLogger(level: Settings['LOG_LEVEL']): Logger {
  return pino(
    {
      level,
      base: undefined,
      hooks: withoutRepeats(),
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: (error) => describeError(error) },
    },
    process.stderr,
  );
}
