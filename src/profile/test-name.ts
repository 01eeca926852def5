import type { TestCase } from '@playwright/test/reporter';
import { specFileOf } from '../playwright/reporting/suites.js';
import { relativePosix } from '../shared/system/paths.js';

/** What a test is known by from one run to the next. */
export interface TestName {
  /** Relative to the folder that holds `.pwlabs`. */
  spec: string;
  /** The titles of its describe blocks, then its own. */
  title: string[];
  project: string;
}

export function nameOf(test: TestCase, dir: string): TestName {
  const [, project = '', , ...title] = test.titlePath();
  return { spec: relativePosix(dir, specFileOf(test)), title, project };
}

export function keyOf({ spec, title, project }: TestName): string {
  return JSON.stringify([spec, title, project]);
}
