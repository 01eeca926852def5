import type { Expect } from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import type { TestWith } from '../../playwright/workers/test-scope.js';
import { type AuthFixtures, authFixtures } from './fixtures.js';

export const test: TestWith<AuthFixtures> = playwright().test.extend<AuthFixtures>(authFixtures());

export const expect: Expect = playwright().expect;
