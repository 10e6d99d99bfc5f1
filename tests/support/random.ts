import { createHash } from 'node:crypto';

/** Choices that one seed always repeats. */
export function seededRandom(seed) {
  let draws = 0;
  const fraction = () => createHash('sha256').update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;
  /** Both ends are included. */
  const int = (min, max) => min + Math.floor(fraction() * (max - min + 1));
  const shuffled = (items) =>
    items
      .map((item) => [fraction(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return {
    int,
    shuffled,
    chance: (probability) => fraction() < probability,
    pick: (items) => items[int(0, items.length - 1)],
  };
}

/** `TEST_SEED=7 npm test` takes every seeded test down another path. */
export const SEED = process.env.TEST_SEED || '1';
