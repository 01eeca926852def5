import type { Suite, TestCase } from '@playwright/test/reporter';
import type { Results, TestRecord } from '../../contract/tests.js';
import type { Judgement } from '../../contract/verdicts.js';
import { recordsOf } from './records.js';

/** What pwlabs' reporters know of a run. The first of them fills it in, and those after it read it. */
export interface TestLog extends Results {
  /** Playwright's objects for a test, one for each repeat. */
  repeatsOf: ReadonlyMap<TestRecord, [TestCase, ...TestCase[]]>;
  /** There once the run is over. */
  judgement?: Judgement | undefined;
}

const logs = new WeakMap<Suite, TestLog>();

/** The log of the run that has this root suite. */
export function logOf(root: Suite): TestLog {
  const known = logs.get(root);
  if (known) return known;
  const repeatsOf = recordsOf(root);
  const results = { tests: [...repeatsOf.keys()], attempts: [], errors: [], reachedMaxFailures: false };
  const log: TestLog = { ...results, status: undefined, repeatsOf };
  logs.set(root, log);
  return log;
}
