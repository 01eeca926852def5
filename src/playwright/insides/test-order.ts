// Playwright runs a file's tests in the order of their declaration, and has no option for another. Its runner and its
// workers both take that order from `Suite.allTests()`, whose class can be reached only while a spec is loading.

import type { Suite, TestCase } from '@playwright/test/reporter';
import { playwright } from '../workers/runtime.js';

type InnerSuite = Suite & { _parallelMode?: string };
type InnerTest = TestCase & { _projectId?: string; _locks?: string[] };
type Declarer = { _currentSuite?: (...args: unknown[]) => Suite };

/**
 * Has each file's tests run one after another in one worker, in the order that `arrange` gives. Call it in each of
 * Playwright's processes, before a spec loads. Gives false where this Playwright is built otherwise.
 */
export function arrangeTests(arrange: (tests: TestCase[]) => TestCase[]): boolean {
  return replaceAllTests((suite, testsOf) => {
    const tests = testsOf(suite);
    // A test has its id once its file has loaded, and until then Playwright checks the modes.
    if (!tests[0]?.id) return tests;
    for (const each of tests.flatMap(suitesOf)) if (each._parallelMode === 'parallel') each._parallelMode = 'none';
    return arrange(tests);
  });
}

/**
 * Has Playwright hand out its jobs in the order that `compare` gives, also across projects that wait for the same ones.
 * `compare` must keep the order inside a file. Call it in Playwright's main process, before a spec loads.
 */
export function arrangeJobs(
  compare: (a: TestCase, b: TestCase) => number,
  isMovable: (project: string) => boolean,
): boolean {
  const waitsFor = (suite: Suite): string | undefined =>
    isMovable(suite.title) ? suite.project()?.dependencies.toSorted().join('\n') : undefined;
  return replaceAllTests((suite, testsOf) => {
    // Reporters ask a project for its tests too, and must get its own.
    const makesJobs = suite.type === 'project' && new Error().stack?.includes('createTestGroups');
    if (!makesJobs || waitsFor(suite) === undefined) return testsOf(suite);
    const peers = suite.parent?.suites.filter((other) => waitsFor(other) === waitsFor(suite)) ?? [suite];
    return peers[0] === suite ? peers.flatMap(testsOf).sort(compare) : [];
  });
}

function replaceAllTests(replacement: (suite: Suite, testsOf: (suite: Suite) => TestCase[]) => TestCase[]): boolean {
  const { test } = playwright();
  const inner: object[] = Object.getOwnPropertySymbols(test).map((key) => Reflect.get(test, key));
  const declarer: Declarer | undefined = inner.map((each) => Object.getPrototypeOf(each ?? {})).find(isDeclarer);
  const currentSuite = declarer?._currentSuite;
  if (!declarer || !currentSuite) return false;

  declarer._currentSuite = function (...args) {
    const suite = currentSuite.apply(this, args);
    declarer._currentSuite = currentSuite;
    const shared: Suite = Object.getPrototypeOf(suite);
    const { allTests } = shared;
    shared.allTests = function () {
      return replacement(this, (each) => allTests.call(each));
    };
    return suite;
  };
  return true;
}

/** The outermost serial group that a test is in. */
export function serialGroupOf(test: TestCase): Suite | undefined {
  return suitesOf(test).findLast(({ _parallelMode }) => _parallelMode === 'serial');
}

/** A worker's suites do not lead up to their project. */
export function projectNameOf(test: InnerTest): string {
  return test._projectId ?? '';
}

/** Whether a test has a lock, by which Playwright keeps it from running beside others. */
export function isLocked(test: InnerTest): boolean {
  return Boolean(test._locks?.length);
}

function isDeclarer(candidate: Declarer | null): boolean {
  return typeof candidate?._currentSuite === 'function';
}

function suitesOf(test: TestCase): InnerSuite[] {
  const suites: Suite[] = [];
  for (let suite: Suite | undefined = test.parent; suite; suite = suite.parent) suites.push(suite);
  return suites;
}
