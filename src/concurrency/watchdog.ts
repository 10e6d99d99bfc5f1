import { setTimeout as sleep } from 'node:timers/promises';
import { type ApiError, unavailable } from '../errors/api-error.js';
import { gather } from './gather.js';
import { repeat } from './repeat.js';

const PROBE_PAUSE_MS = 1000;
const PATIENCE_MS = 3000;
const TICK_MS = 250;

/** A server that this process needs. */
export interface Dependency {
  name: 'postgres' | 'eventstore' | 'redis';
  /** Asks the server now. Answers why it is down, or null. */
  fault(): Promise<Error | null>;
}

/** Told when a dependency goes down, and with null when it is back. */
export type OnHealthChange = (name: Dependency['name'], fault: Error | null) => void;

export interface Watchdog extends Dependency {
  /** Set while the server accepts connections but does not answer. */
  readonly silence: ApiError | null;
  /** Fails `call` as soon as the server is found silent, and does not start it while it stays so. */
  guard<T>(call: () => Promise<T>): Promise<T>;
  stop(): void;
}

interface Watched {
  name: Dependency['name'];
  /** A trivial request that never queues behind real work. */
  probe(): Promise<unknown>;
  /** Drops the connections to a silent server. */
  sever(): void;
  onChange: OnHealthChange;
}

/** Counts ticks, not time, so that a stretch in which this process was too busy to listen is not held against the server. */
async function outOfPatience(isAnswered: () => boolean): Promise<void> {
  for (let waited = 0; waited < PATIENCE_MS && !isAnswered(); waited += TICK_MS) {
    await sleep(TICK_MS, null, { ref: false });
  }
}

/**
 * A timeout on each call cannot tell a hung server from a long statement. A probe can: calls may take as long as they
 * need while it is answered, and all fail at once when it is not.
 */
export function createWatchdog({ name, probe, sever, onChange }: Watched): Watchdog {
  const waiting = new Set<(error: Error) => void>();
  let silence: ApiError | null = null;
  let isUp: boolean | undefined;
  let stopped = false;

  async function ask(): Promise<Error | null> {
    let answered = false;
    const answer = probe().then(
      () => null,
      (error: Error) => error,
    );
    const outcome = await Promise.race([answer, outOfPatience(() => answered).then(() => 'silent' as const)]);
    answered = true;
    silence = null;
    if (outcome !== 'silent') return outcome;

    silence = unavailable(`No answer from ${name} for ${PATIENCE_MS / 1000} seconds.`);
    for (const reject of waiting) reject(silence);
    waiting.clear();
    sever();
    return silence;
  }

  const fault = gather<void, Error | null>(async (calls) => {
    const found = stopped ? null : await ask();
    // The first verdict is no change: start-up reports it.
    if (!stopped && isUp === Boolean(found)) onChange(name, found);
    isUp = !found;
    return calls.map(() => found);
  });
  const probing = repeat(
    PROBE_PAUSE_MS,
    async () => void (await fault()),
    () => {},
  );

  function guard<T>(call: () => Promise<T>): Promise<T> {
    if (silence) return Promise.reject(silence);
    return new Promise((resolve, reject) => {
      const running = call();
      waiting.add(reject);
      running.finally(() => waiting.delete(reject)).then(resolve, reject);
    });
  }

  return {
    name,
    fault: () => guard(fault).catch((error: Error) => error),
    get silence() {
      return silence;
    },
    guard,
    stop() {
      stopped = true;
      void probing.stop();
    },
  };
}
