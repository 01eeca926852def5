// Playwright runs a file's tests in the order of their declaration, and has no option for another. Its runner and its
// workers both take that order from `Suite.allTests()`, whose class can be reached only while a spec is loading.

import type { Suite, TestCase } from '@playwright/test/reporter';
import { attempt } from '../../shared/attempt.js';
import { playwright } from '../workers/runtime.js';
import { type Capability, missingError, warnMissing } from './capabilities.js';
import { playwrightVersion } from './installation.js';

type InnerSuite = Suite & { _parallelMode?: string };
type InnerTest = TestCase & { _projectId?: string; _locks?: string[] };
type Declarer = { _currentSuite?: (...args: unknown[]) => Suite | undefined };

/**
 * Has each file's tests run one after another in one worker, in the order that `arrange` gives. Call it in each of
 * Playwright's processes, before a spec loads. Warns and returns false if this Playwright does not allow it.
 */
export function arrangeTests(arrange: (tests: TestCase[]) => TestCase[]): boolean {
  return replaceAllTests('test order', (suite, testsOf) => {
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
  let project: Suite | undefined;
  let hasMadeJobs = false;
  process.on('exit', () => {
    if (!hasMadeJobs && project?.allTests().some(({ results }) => results.length > 0)) warnMissing('job order');
  });
  return replaceAllTests('job order', (suite, testsOf) => {
    if (suite.type === 'project') project = suite;
    // Reporters ask a project for its tests too, and must get its own.
    const makesJobs = suite.type === 'project' && new Error().stack?.includes('createTestGroups');
    if (makesJobs) hasMadeJobs = true;
    if (!makesJobs || waitsFor(suite) === undefined) return testsOf(suite);
    const peers = suite.parent?.suites.filter((other) => waitsFor(other) === waitsFor(suite)) ?? [suite];
    return peers[0] === suite ? peers.flatMap(testsOf).sort(compare) : [];
  });
}

function replaceAllTests(
  capability: Capability,
  replacement: (suite: Suite, testsOf: (suite: Suite) => TestCase[]) => TestCase[],
): boolean {
  const { test } = playwright();
  const prototypes = Object.getOwnPropertySymbols(test).map((key) =>
    Object.getPrototypeOf(Reflect.get(test, key) ?? {}),
  );
  const declarer: Declarer = prototypes.find((each) => each?._currentSuite) ?? {};
  const currentSuite = declarer._currentSuite;
  let [isCalled, isReplaced] = [false, false];

  declarer._currentSuite = function (...args) {
    isCalled = true;
    const suite = currentSuite?.apply(this, args);
    if (isReplaced) return suite;
    isReplaced = true;
    const prototype: Suite = Object.getPrototypeOf(suite);
    const { allTests } = prototype;
    prototype.allTests = function () {
      return replacement(this, (each) => allTests.call(each));
    };
    return suite;
  };
  // Outside a spec a declaration throws, but only after it has asked for the current suite.
  attempt(() => test.use({}));
  if (!isCalled) warnMissing(capability);
  return isCalled;
}

/** The outermost serial group that a test is in. */
export function serialGroupOf(test: TestCase): Suite | undefined {
  return suitesOf(test).findLast(({ _parallelMode }) => required(_parallelMode) === 'serial');
}

/** A worker's suites do not lead up to their project. */
export function projectNameOf(test: InnerTest): string {
  return required(test._projectId);
}

/** Whether a test has a lock, by which Playwright keeps it from running beside others. 1.57 has no locks, and 1.66 has. */
export function isLocked(test: InnerTest): boolean {
  return Boolean((Number(playwrightVersion().split('.')[1]) < 66 ? test._locks : required(test._locks))?.length);
}

/** A guess could split a serial group or move a setup project's tests, and so fail a sound test. */
function required<T>(member: T | undefined): T {
  if (member === undefined) throw missingError('test order');
  return member;
}

function suitesOf(test: TestCase): InnerSuite[] {
  const suites: Suite[] = [];
  for (let suite: Suite | undefined = test.parent; suite; suite = suite.parent) suites.push(suite);
  return suites;
}
