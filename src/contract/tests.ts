// The one description of a test, and of one run of it. playwright/reporting/records.ts makes both.

import { createHash } from 'node:crypto';
import type { Cause } from './provocation.js';

/** The reason with which a run is skipped when it no longer fits the time budget. */
export const CUT = "burn-in's budget has no time left for it";

/** What identifies a test, in every repeat and every start of Playwright. */
export interface TestName {
  /** The real path of its spec. */
  file: string;
  project: string;
  /** The titles of its describe blocks, then its own. */
  titlePath: string[];
}

/** The key of a test. It is a digest, because a title can hold a secret. */
export function keyOf({ file, project, titlePath }: TestName): string {
  return createHash('sha1')
    .update(JSON.stringify([file, project, titlePath]))
    .digest('hex');
}

/** A test in one project. Secrets are masked in `titlePath`. */
export interface TestRecord extends TestName {
  key: string;
  /** Playwright's id for each repeat. Empty for a selected test that Playwright never loaded. */
  ids: string[];
  /** The titles with their secrets, to find the test again. Never show them. */
  rawTitlePath: string[];
  /** The spec's path as Playwright has it, with symbolic links unresolved. */
  spec: string;
  /** The real path of the file that declares the test: the spec, or a helper. */
  declaredIn: string;
  /** Undefined where a helper declares the test. */
  line: number | undefined;
  /** The test is declared with `test.skip` or `test.fixme`. */
  isSkipped: boolean;
}

/** A test, with what decides where in a run it can be placed. */
export interface ListedTest extends TestRecord {
  tags: string[];
  /** Its describe blocks, from the outermost, each by the id of its first test. */
  blocks: string[];
  /** Its serial group, by the id of the first test in it, and the line of its describe block where it has one. */
  serial: { id: string; line: number | undefined } | undefined;
  /** Playwright may run it beside another test. */
  mayOverlap: boolean;
}

/**
 * `failed` is any end that the test does not expect, so a pass under `test.fail()` too. `skipped` was asked for.
 * `not-run` was not: an earlier test of the serial group failed, or the time budget ran out.
 */
export type Outcome = 'passed' | 'failed' | 'skipped' | 'not-run' | 'interrupted';

/** One run of a test. It holds no secret. */
export interface Attempt {
  key: string;
  /** Playwright's id of the test in this repeat. */
  id: string;
  /** Both count from 0. */
  repeat: number;
  retry: number;
  /** What disturbed the run, if anything did. */
  cause: Cause | undefined;
  outcome: Outcome;
  /** As `Date.now()` has it. */
  startedAt: number;
  ms: number;
  /** Playwright's index of the worker process; -1 where no worker was needed. */
  worker: number;
  /** How many attempts of its batch started before it. */
  order: number;
  /** Only where it failed: the first line, all the text, and the place, such as `tests/cart.spec.ts:18`. */
  error?: { line: string; text: string; at: string | undefined } | undefined;
  annotations: { type: string; description?: string | undefined }[];
}

/** What one start of Playwright has done so far. */
export interface Results {
  tests: TestRecord[];
  /** In the order in which they ended. */
  attempts: Attempt[];
  /** The first line of each error outside any test. */
  errors: string[];
  /** Playwright stopped early, at `--max-failures`. */
  reachedMaxFailures: boolean;
  /** Playwright's own status. Undefined until the run is over, and where its process died. */
  status: 'passed' | 'failed' | 'timedout' | 'interrupted' | undefined;
}

export interface BatchResults extends Results {
  /** Why the batch could not run, or died. */
  failure: string | undefined;
}

/** The results of the run that the user's reporters see. */
export interface ReportedResults extends BatchResults {
  /** Its tests are over, and nothing cut them short: no signal, limit or error outside a test. */
  ranToItsEnd: boolean;
  /** Undefined while Playwright runs. */
  exitCode: number | undefined;
  shard: { current: number; total: number } | null;
  /** Under `--record`: but for its sharding, the run had every test of each spec that it ran. */
  hasWholeSpecs: boolean;
  workers: number;
  /** In a burn-in, the variables with which the specs were loaded. They may hold secrets. */
  env: NodeJS.ProcessEnv;
  /** The time from starting Playwright to the first test, with the web servers, global setup and setup projects. */
  startUpMs: number;
}

/** What each project runs, by name. A project that is not listed runs nothing. */
export type Narrowing = [project: string, specs: SpecToRun[] | 'all'][];

interface SpecToRun {
  /** As Playwright names it: under the project's `testDir`, with symbolic links unresolved. */
  file: string;
  /** The title paths of the only tests to run. */
  tests?: string[][];
}
