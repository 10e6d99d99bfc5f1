/** Collects what must be closed, and closes it in reverse order. One failure does not stop the rest. */
export interface Cleanup {
  add(close: () => unknown): void;
  run(): Promise<void>;
}

export function createCleanup(onError: (error: unknown) => void): Cleanup {
  const steps: (() => unknown)[] = [];
  return {
    add: (close) => void steps.push(close),
    async run() {
      for (let close = steps.pop(); close; close = steps.pop()) {
        try {
          await close();
        } catch (error) {
          onError(error);
        }
      }
    },
  };
}
