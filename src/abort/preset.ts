import type { TestInfo } from '@playwright/test';
import type { Preset } from '../contract/run.js';
import { playwright } from '../playwright/workers/runtime.js';

type Use = () => Promise<void>;

/** `self` makes no step at all, in the report or the trace. */
const HIDDEN = { auto: true, box: 'self', timeout: 0 };

// Only workers run fixtures, so only they load what is imported inside them.
const fixtures = {
  _pwlabsWorkerRequests: [
    // The user's automatic worker fixtures are set up before any fixture of a test.
    async ({}, use: Use): Promise<void> => {
      const context: typeof import('../playwright/insides/fixture-context.js') = require('../playwright/insides/fixture-context.js');
      context.markFixtures(playwright().test.info());
      await use();
    },
    { ...HIDDEN, scope: 'worker' },
  ],
  _pwlabsRequests: [
    async ({}, use: Use, testInfo: TestInfo): Promise<void> => {
      const { guardRequests }: typeof import('./guard-requests.js') = require('./guard-requests.js');
      await guardRequests(testInfo, use);
    },
    HIDDEN,
  ],
};

export function preset(): Preset {
  return { fixtures };
}
