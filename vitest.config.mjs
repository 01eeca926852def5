import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Most tests wait on a real Playwright run; the limit only has to catch a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Vitest's default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.max(availableParallelism(), 3),
    expect: { requireAssertions: true, poll: { timeout: 60_000 } },
  },
});
