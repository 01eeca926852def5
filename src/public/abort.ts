export type { AbortFixtures, UseAbortControllerOptions, UseSignalWithTimeoutOptions } from '../abort/fixtures.js';
export type { AbortMatchers } from '../abort/matchers.js';
export { expect, test } from '../abort/test.js';
export type { TestEndReason } from '../playwright/workers/test-end.js';
