import type { Suite, TestCase, TestResult } from '@playwright/test/reporter';
import type { Report } from '../types.js';
import { ciFacts } from './ci.js';
import { emptyResult } from './collect.js';

type Sample = [spec: string, title: string, outcome: ReturnType<TestCase['outcome']>, ...attempts: TestResult[]];

/** A made-up run with a test of each common status, for `pwlabs slack preview`. */
export function sampleReport(): Report {
  const passed = emptyResult('passed');
  const samples: Sample[] = [
    ['cart.spec.ts', 'adds an item', 'expected', passed],
    ['cart.spec.ts', 'applies a coupon', 'unexpected', failed('failed', 'Error: expect(locator).toHaveText() failed')],
    ['checkout.spec.ts', 'pays by card', 'unexpected', failed('timedOut', 'Test timeout of 30000ms exceeded.')],
    ['checkout.spec.ts', 'mails a receipt', 'flaky', failed('failed', 'Error: read ECONNRESET'), passed],
    ['search.spec.ts', 'finds a product', 'expected', passed],
    ['search.spec.ts', 'sorts by price', 'skipped', emptyResult('skipped')],
  ];
  return {
    result: {
      status: 'failed',
      startTime: new Date(),
      duration: 42_000,
      errors: [],
      quarantined: [],
      ci: ciFacts(process.env),
    },
    testCases: samples.map(testOf).map((test) => [test, test.results.at(-1) ?? passed]),
  };
}

function failed(status: TestResult['status'], message: string): TestResult {
  return { ...emptyResult(status), error: { message }, errors: [{ message }] };
}

function testOf([spec, title, outcome, ...results]: Sample): TestCase {
  const parent: Suite = {
    type: 'file',
    title: spec,
    suites: [],
    tests: [],
    allTests: () => parent.tests,
    entries: () => parent.tests,
    project: () => undefined,
    titlePath: () => ['', 'chromium', spec],
  };
  return {
    type: 'test',
    id: title,
    title,
    parent,
    results,
    location: { file: spec, line: 1, column: 1 },
    expectedStatus: outcome === 'skipped' ? 'skipped' : 'passed',
    annotations: [],
    tags: [],
    repeatEachIndex: 0,
    retries: 1,
    timeout: 30_000,
    ok: () => outcome !== 'unexpected',
    outcome: () => outcome,
    titlePath: () => [...parent.titlePath(), title],
  };
}
