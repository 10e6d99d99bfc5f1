import { unavailable } from '../errors/api-error.js';

export type Gate = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Runs so much costly work at once, lets so much more wait in order, and answers 503 to the rest. */
export function createGate(limits: { running: number; waiting: number }, refusal: string): Gate {
  const waiting: (() => void)[] = [];
  let running = 0;

  return async (work) => {
    if (running < limits.running) running += 1;
    else if (waiting.length < limits.waiting) await new Promise<void>((resolve) => waiting.push(resolve));
    else throw unavailable(refusal);
    try {
      return await work();
    } finally {
      // The place is handed on rather than freed, so a newcomer cannot slip in ahead.
      const next = waiting.shift();
      if (next) next();
      else running -= 1;
    }
  };
}
