import type { Expect } from '@playwright/test';
import type { AbortFixtures } from '../abort/fixtures.js';
import type { AbortMatchers } from '../abort/matchers.js';
import { expect as abortExpect, test as abortTest } from '../abort/test.js';
import type { AuthFixtures } from '../auth/api/fixtures.js';
import { test as authTest } from '../auth/api/test.js';
import { type EverydayFixtures, test as fixturesTest } from '../fixtures/test.js';
import { playwright } from '../playwright/workers/runtime.js';
import type { TestWith } from '../playwright/workers/test-scope.js';
import {
  type ContainerFixtures,
  type ContainerMatchers,
  type ContainerWorkerFixtures,
  expect as containersExpect,
  test as containersTest,
} from './containers.js';

/** The test fixtures that the `test` of `pwlabs` adds to Playwright's. */
export type PwlabsFixtures = AbortFixtures & AuthFixtures & ContainerFixtures & EverydayFixtures;

/** The worker fixtures that the `test` of `pwlabs` adds to Playwright's. */
export type PwlabsWorkerFixtures = ContainerWorkerFixtures;

/** Playwright's `test` with the fixtures of every part of pwlabs. */
export const test: TestWith<PwlabsFixtures, PwlabsWorkerFixtures> = playwright().mergeTests(
  abortTest,
  authTest,
  containersTest,
  fixturesTest,
);

/** Playwright's `expect` with the matchers of every part of pwlabs. */
export const expect: Expect<AbortMatchers & ContainerMatchers> = playwright().mergeExpects(
  abortExpect,
  containersExpect,
);
