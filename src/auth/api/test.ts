import type {
  Expect,
  PlaywrightTestArgs,
  PlaywrightTestOptions,
  PlaywrightWorkerArgs,
  PlaywrightWorkerOptions,
  TestType,
} from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import { type AuthFixtures, authFixtures } from './fixtures.js';

export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & AuthFixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
> = playwright().test.extend<AuthFixtures>(authFixtures());

export const expect: Expect = playwright().expect;
