export interface Lock {
  key: string;
  shared?: boolean;
}

export interface Turn {
  /** Resolves when every earlier, conflicting turn has ended. */
  ready: Promise<unknown>;
  /** Must be called exactly once, also by a caller that gave up waiting. */
  end(): void;
}

interface Place {
  shared: boolean;
  ended: Promise<void>;
}

/**
 * First-come, first-served locks within one process. A turn queues on all its keys in one step and waits only for
 * turns that came earlier, so waits cannot form a cycle, and shared holders cannot starve an exclusive one.
 */
export function createTurns(): (locks: readonly Lock[]) => Turn {
  const queues = new Map<string, { all: Set<Place>; exclusive: Set<Place> }>();

  return (locks) => {
    let signalEnd = (): void => {};
    const ended = new Promise<void>((resolve) => {
      signalEnd = resolve;
    });
    const earlier: Promise<void>[] = [];
    const places = locks.map(({ key, shared = false }) => {
      const queue = queues.get(key) ?? { all: new Set(), exclusive: new Set() };
      queues.set(key, queue);
      for (const other of shared ? queue.exclusive : queue.all) if (other.ended !== ended) earlier.push(other.ended);
      const place = { shared, ended };
      queue.all.add(place);
      if (!shared) queue.exclusive.add(place);
      return { key, queue, place };
    });

    return {
      ready: Promise.all(earlier),
      end() {
        for (const { key, queue, place } of places) {
          queue.all.delete(place);
          queue.exclusive.delete(place);
          if (queue.all.size === 0) queues.delete(key);
        }
        signalEnd();
      },
    };
  };
}
