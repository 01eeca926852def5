import type { Fixtures, PlaywrightWorkerArgs } from '@playwright/test';
import type { RunInfo } from '../../contract/run.js';
import { watchLaunches } from '../../playwright/workers/launches.js';
import type { Timeline } from '../server/timeline.js';
import type { Recorder } from './recorder.js';

/** The time to save a test's scripts and source maps, which is not taken from the test's own. */
const SAVE_TIMEOUT_MS = 60_000;

type CoverageFixtures = Fixtures<
  { _pwlabsRecordTest: undefined },
  { _pwlabsRecorder: { recorder: Recorder; timeline: Timeline } },
  object,
  PlaywrightWorkerArgs
>;

/** Records each test. It opens no browser itself, so a test that needs none stays as cheap as it was. */
export function coverageFixtures({ scratchDir }: RunInfo): CoverageFixtures {
  return {
    _pwlabsRecorder: [
      async ({ playwright }, use) => {
        const recorder = new (await import('./recorder.js')).Recorder(scratchDir);
        watchLaunches(playwright.chromium, (browser) => recorder.watch(browser));
        const timeline = new (await import('../server/timeline.js')).Timeline(scratchDir);
        await timeline.turn();
        await use({ recorder, timeline });
        recorder.flush();
        await timeline.turn();
      },
      { scope: 'worker', auto: true, box: true },
    ],
    _pwlabsRecordTest: [
      async ({ _pwlabsRecorder: { recorder, timeline } }, use, { testId, titlePath }) => {
        recorder.flush();
        await timeline.turn({ testId, group: titlePath.slice(0, -1).join('\n') });
        await use(undefined);
        await recorder.endTest(testId);
        await timeline.turn();
      },
      { auto: true, box: true, timeout: SAVE_TIMEOUT_MS },
    ],
  };
}
