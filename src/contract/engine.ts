// The run engine, as features see it. run/engine/ implements it.

import type { Cause } from './provocation.js';
import type { Arguments } from './run.js';
import type { BatchResults, ListedTest, TestRecord } from './tests.js';

/** Tests to run with no report, no retry and no change to snapshots. */
export interface Batch {
  tests: readonly TestRecord[];
  /** Arguments that select those tests, as a person would type them. They replace the run's own arguments. */
  args?: Arguments;
  /** How many times each test runs; once by default. */
  times?: number;
  cause?: Cause | undefined;
  /** Runs each file's tests in the order given, and not in the order of their declaration. */
  isOrdered?: boolean;
  workers?: number | undefined;
  /** Restarts the web servers, and runs the global setup and the setup projects again. */
  needsFreshState?: boolean;
  /** The batch is interrupted at this time, as `Date.now()` has it. */
  deadline?: number | undefined;
}

/** Runs batches of tests on one set of containers, web servers and logins. */
export interface BatchRunner {
  /** All the tests in the spec files of the run, also those that it did not select. Needs no server. */
  list(): Promise<BatchResults & { tests: ListedTest[] }>;
  runBatch(batch: Batch): Promise<BatchResults>;
}
