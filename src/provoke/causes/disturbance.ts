import type { Browser, BrowserContext, TestInfo } from '@playwright/test';
import type { RunInfo } from '../../contract/run.js';
import type { Calls, Interceptor } from '../../playwright/insides/calls.js';
import type { Deadlines } from '../../playwright/insides/deadlines.js';

/** What a cause works with, in one worker. */
export interface Tools {
  run: RunInfo;
  calls: Calls;
  deadlines: Deadlines;
}

/** What a cause does in one worker. */
export interface Disturbance {
  /** Why it cannot do all its work with this browser. It completes "skipped, since …". */
  limit?(browser: { name: string; isRemote: boolean }): string | undefined;
  onBrowser?(browser: Browser): Promise<void>;
  onContext?(context: BrowserContext): Promise<void>;
  onTest?(testInfo: TestInfo): Promise<DisturbedTest> | DisturbedTest;
}

interface DisturbedTest {
  intercept?: Interceptor;
  /** Called when the test's function is over, so that its clean-up is not disturbed. Gives what it held back. */
  end?(): string[] | undefined;
  /** Called when its hooks and fixtures are over too. */
  settle?(): Promise<void>;
}

export const REMOTE = 'a remote browser counts its timeouts where pwlabs cannot stop them';
