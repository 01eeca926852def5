import type { Expect } from '@playwright/test';
import { playwright } from '../playwright/runtime.js';
import type { TestWith } from '../playwright/test-scope.js';
import * as abort from './abort.js';
import * as fixtures from './fixtures.js';

/** Every fixture that the `test` of `pwlabs` adds to Playwright's. */
export type PwlabsFixtures = abort.AbortFixtures & fixtures.EverydayFixtures;

export const test: TestWith<PwlabsFixtures> = playwright().mergeTests(abort.test, fixtures.test);

export const expect: Expect<abort.AbortMatchers> = playwright().mergeExpects(abort.expect);
