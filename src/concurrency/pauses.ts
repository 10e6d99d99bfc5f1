import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;

/** For long computations: awaiting the result often lets other requests run every few milliseconds. */
export function createPauses(): () => Promise<void> | undefined {
  let due = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < due) return undefined;
    return setImmediate().then(() => {
      due = performance.now() + SLICE_MS;
    });
  };
}

export async function mapPausing<Item, Result>(items: Iterable<Item>, map: (item: Item) => Result): Promise<Result[]> {
  const pause = createPauses();
  const results: Result[] = [];
  for (const item of items) {
    results.push(map(item));
    await pause();
  }
  return results;
}
