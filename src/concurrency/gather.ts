interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Turns a function over many items into a function over one. Calls made while a flush is under way go into the
 * next, so a flush never starts before any call that it serves: a gathered read is as fresh as a direct one.
 * `flush` answers in the order of its items; if it throws, all its callers get the error.
 */
export function gather<Item, Result>(
  flush: (items: Item[]) => Promise<Result[]>,
  maxItems = 1000,
): (item: Item) => Promise<Result> {
  const waiting: Waiting<Item, Result>[] = [];
  let draining = false;

  async function drain(): Promise<void> {
    while (waiting.length > 0) {
      const batch = waiting.splice(0, maxItems);
      try {
        const results = await flush(batch.map((call) => call.item));
        for (const [index, result] of results.entries()) batch[index]?.resolve(result);
      } catch (error) {
        for (const call of batch) call.reject(error);
      }
    }
    draining = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      waiting.push({ item, resolve, reject });
      if (!draining) setImmediate(drain);
      draining = true;
    });
}
