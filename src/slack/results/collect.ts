import path from 'node:path';
import type { FullResult, TestCase, TestError, TestResult } from '@playwright/test/reporter';
import { burnInNote, quarantineNote, setupFailureNote } from '../../contract/notes.js';
import type { RunInfo } from '../../contract/run.js';
import { keyOf } from '../../contract/tests.js';
import { nameOf } from '../../playwright/reporting/records.js';
import { failedAttempts } from '../../playwright/reporting/summary.js';
import { displayPath } from '../../shared/system/paths.js';
import type { Report, SlackRunResult, SlackTestCases } from '../types.js';
import { ciFacts } from './ci.js';
import { textOf } from './rows.js';

export interface Observed {
  result: FullResult;
  tests: readonly TestCase[];
  /** Those that Playwright reported outside any test. */
  errors: readonly TestError[];
  isBurnIn: boolean;
  shard?: string | undefined;
}

/** Joins what a reporter saw with what the run's other features have noted. */
export function collectReport({ result, tests, errors, isBurnIn, shard }: Observed, run: RunInfo | undefined): Report {
  const setupFailure = run && setupFailureNote.read(run);
  const burnIn = isBurnIn ? ((run && burnInNote.read(run)) ?? {}) : undefined;
  // A failed login stops the run as an interruption would.
  const status = setupFailure ? 'failed' : result.status;
  // Playwright's own error for a failed login only repeats the note.
  const causes = setupFailure ? [setupFailure.message] : [...new Set(errors.map(describeError))];
  return {
    result: {
      ...result,
      status,
      errors: status === 'passed' ? [] : causes,
      quarantined: (run && quarantineNote.read(run)) ?? [],
      burnIn,
      shard,
      ci: ciFacts(process.env),
    },
    testCases: withFinalResults(isBurnIn ? foldRepeats(tests) : tests),
  };
}

/** The report of a run that has no test results to give. */
export function reportWithoutTests(facts: Omit<SlackRunResult, 'duration' | 'ci'>): Report {
  const duration = Date.now() - facts.startTime.getTime();
  return { result: { ...facts, duration, ci: ciFacts(process.env) }, testCases: [] };
}

/** A shallow copy of one of Playwright's objects that keeps its methods. */
export function changed<T extends object>(original: T, changes: Partial<T>): T {
  const descriptors = { ...Object.getOwnPropertyDescriptors(original), ...Object.getOwnPropertyDescriptors(changes) };
  return Object.create(Object.getPrototypeOf(original), descriptors as PropertyDescriptorMap);
}

export function emptyResult(status: TestResult['status']): TestResult {
  const lists = { errors: [], attachments: [], annotations: [], steps: [], stdout: [], stderr: [] };
  return { status, duration: 0, retry: 0, workerIndex: -1, parallelIndex: -1, startTime: new Date(0), ...lists };
}

function withFinalResults(tests: readonly TestCase[]): SlackTestCases {
  return tests.map((test) => [test, test.results.at(-1) ?? emptyResult('skipped')]);
}

/** Makes one test of a test's repeats, whose `outcome()` then judges them all. Its failures come last. */
function foldRepeats(tests: readonly TestCase[]): TestCase[] {
  const folded = new Map<string, TestCase>();
  for (const test of tests) {
    const key = keyOf(nameOf(test));
    const earlier = folded.get(key);
    const [first, last] = earlier && failedAttempts(test).length === 0 ? [test, earlier] : [earlier, test];
    // A repeat that never ran has not learnt from `test.fail()` or `test.skip()` what it expects.
    const base = first && last.results.length === 0 ? first : last;
    folded.set(key, changed(base, { results: [...(first?.results ?? []), ...last.results] }));
  }
  return [...folded.values()];
}

function describeError(error: TestError): string {
  const { location } = error;
  const text = textOf(error).trim();
  if (!location || location.file.split(path.sep).includes('node_modules')) return text;
  return `${displayPath(location.file)}:${location.line}: ${text}`;
}
