export interface Repeating {
  /** Runs the work again as soon as the current run ends, without the pause. */
  wake(): void;
  /** Resolves once the current run has ended. */
  stop(): Promise<void>;
}

/** Runs `work` over and over, one run at a time, with a pause between runs. */
export function repeat(pauseMs: number, work: () => Promise<void>, onError: (error: unknown) => void): Repeating {
  let stopped = false;
  let woken = false;
  let endPause: (() => void) | undefined;

  function pause(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, pauseMs);
      endPause = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  async function loop(): Promise<void> {
    while (!stopped) {
      woken = false;
      await work().catch(onError);
      if (!woken) await pause();
    }
  }

  function wake(): void {
    woken = true;
    endPause?.();
  }

  const running = loop();
  return {
    wake,
    stop() {
      stopped = true;
      wake();
      return running;
    },
  };
}
