/** Stops waiting at `deadline` (epoch milliseconds). The work itself goes on. */
export function within<T>(deadline: number, work: Promise<T>, timedOut: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(timedOut()), Math.max(0, deadline - Date.now()));
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
