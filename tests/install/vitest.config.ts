import { defineConfig } from 'vitest/config';

// These need the npm registry and take minutes, so `npm test` leaves them to `npm run test:install`.
export default defineConfig({
  test: {
    include: ['tests/install/*.check.ts'],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 120_000, interval: 100 } },
  },
});
