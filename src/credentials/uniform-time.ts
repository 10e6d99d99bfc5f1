import { setTimeout as sleep } from 'node:timers/promises';

/** Well above what the work takes on a healthy server. */
const FLOOR_MS = 300;

/** Takes the same time whether or not `work` found an account to act on. */
export async function inUniformTime(work: () => Promise<void>): Promise<void> {
  const floor = sleep(FLOOR_MS);
  try {
    await work();
  } finally {
    await floor;
  }
}
