import type { Expect } from '@playwright/test';
import { playwright } from '../playwright/workers/runtime.js';
import { extendWithScope, type TestWith } from '../playwright/workers/test-scope.js';
import { type AbortFixtures, abortFixtures } from './fixtures.js';
import { type AbortMatchers, abortMatchers } from './matchers.js';

export const test: TestWith<AbortFixtures> = extendWithScope(abortFixtures);

export const expect: Expect<AbortMatchers> = playwright().expect.extend(abortMatchers);
