import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The files that take longest. One that started late would run alone at the end. */
const SLOW = /test\/(demo\/|provoke\/|profile\/recording\/next|containers\/compose|burn-in\/(generated|mutation))/;

/** Without the times of an earlier run, Vitest goes by a file's size. The unit tests are short, and fill the last gaps. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (moduleId.endsWith('.unit.test.ts') ? 2 : SLOW.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Most tests wait on a real Playwright run; the limit only has to catch a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Many tests wait for a container or a delayed request, so two cores need more than two files to stay busy.
    maxWorkers: Math.max(availableParallelism(), 3),
    sequence: { sequencer: SlowFirst },
    expect: { requireAssertions: true, poll: { timeout: 60_000 } },
  },
});
