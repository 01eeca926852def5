import { describe, expect, test, vi } from 'vitest';
import { outcomeOf } from '../../src/burn-in/verdicts/outcome.js';
import { CUT } from '../../src/contract/tests.js';
import { judge } from '../../src/judge/judge.js';
import { matchEntries, quarantineOf } from '../../src/judge/quarantine.js';
import { attemptOf, recordOf } from '../support/records.js';

const OUTCOMES = { p: 'passed', f: 'failed', s: 'skipped', n: 'not-run', i: 'interrupted', c: 'not-run' };
const BURN_IN = { requiresEveryTest: true };

/**
 * Judges tests that are given by title, such as `{ a: 'p fp -' }`: three repeats, of which the second passed on a
 * retry and the third never began. The letters are those of OUTCOMES, and `c` was cut by the budget.
 */
function judged(runs: Record<string, string>, { quarantined = [], fragile = [], ending, results, ...policy } = {}) {
  const tests = Object.entries(runs).map(([title, text]) => recordOf(title, { repeats: text.split(' ').length }));
  const attempts = Object.values(runs).flatMap((text, index) =>
    text.split(' ').flatMap((tries, repeat) =>
      [...tries.replace('-', '')].map((letter) =>
        attemptOf(tests[index], OUTCOMES[letter], {
          repeat,
          annotations: letter === 'c' ? [{ description: CUT }] : [],
        }),
      ),
    ),
  );
  const failsInPlaywright = Object.values(runs).some((text) => (policy.failOnFlakyTests ? /f/ : /f( |$)/).test(text));
  const entries = quarantined.map((title) => ({ file: 'a.spec.ts', title }));
  const found = tests
    .filter(({ titlePath }) => fragile.includes(titlePath[0]))
    .map(({ key }) => [key, { cause: 'order' }]);
  return judge(
    { tests, attempts, errors: [], status: failsInPlaywright ? 'failed' : 'passed', ...results },
    { quarantine: quarantineOf(entries, '/app'), ...policy },
    { fragile: new Map(found), ending: ending ?? 'finished' },
  );
}

test.for([
  ['p p p', { verdict: 'stable', runs: 3, failures: 0, failsTheRun: false }],
  ['p f p', { verdict: 'flaky', runs: 3, failures: 1, firstError: 'Error: no', failsTheRun: true }],
  ['f ff', { verdict: 'broken', runs: 3, failures: 3, failsTheRun: true }],
  ['p fp', { verdict: 'flaky', runs: 3, tolerated: 'passed on retry', failsTheRun: false }],
  ['fp ff', { verdict: 'flaky', tolerated: undefined, failsTheRun: true }],
  ['s s', { verdict: 'skipped', runs: 0 }],
  ['n -', { verdict: 'not-run', runs: 0 }],
  ['i', { verdict: 'not-run', runs: 0 }],
  ['f p i', { verdict: 'flaky', runs: 2 }],
  ['p c c', { verdict: 'stable', runs: 1, cut: 2 }],
  ['c c', { verdict: 'not-run', cut: 2 }],
  ['pf', { verdict: 'flaky', tolerated: 'passed on retry' }],
  ['p n', { verdict: 'stable', runs: 1 }],
])('the repeats "%s" give %j', ([runs, verdict]) => {
  expect(judged({ a: runs }).tests[0]).toMatchObject(verdict);
});

test.for([
  ['passes', { a: 'p', b: 's' }, {}, []],
  ['has a failure', { a: 'p f' }, {}, ['failed-tests']],
  ['has a pass on retry', { a: 'fp' }, {}, []],
  ['has a pass on retry, and fails on flaky tests', { a: 'fp' }, { failOnFlakyTests: true }, ['failed-tests']],
  ['failed outside its tests', { a: 'p' }, { results: { status: 'failed' } }, ['error']],
  ['failed outside its tests, beside a pass on retry', { a: 'fp' }, { results: { status: 'failed' } }, ['error']],
  ['has only a quarantined failure', { a: 'f', b: 'p' }, { quarantined: ['a'] }, []],
  ['has another failure too', { a: 'f', b: 'f' }, { quarantined: ['a'] }, ['failed-tests']],
  ['has only a quarantined flake', { a: 'fp' }, { quarantined: ['a'], failOnFlakyTests: true }, []],
  ['has another flake too', { a: 'fp', b: 'fp' }, { quarantined: ['a'], failOnFlakyTests: true }, ['failed-tests']],
  [
    'has a quarantined failure and an error',
    { a: 'f' },
    { quarantined: ['a'], results: { errors: ['no'] } },
    ['error'],
  ],
  ['has a quarantined failure that stopped a serial group', { a: 'f', b: 'n' }, { quarantined: ['a'] }, ['blocked']],
  ['has a quarantined failure that stopped a project', { a: 'f', b: '-' }, { quarantined: ['a'] }, ['blocked']],
  ['has a quarantined failure that stopped only its like', { a: 'f', b: 'n' }, { quarantined: ['a', 'b'] }, []],
  ['reached --max-failures last', { a: 'f' }, { quarantined: ['a'], results: { reachedMaxFailures: true } }, []],
  [
    'timed out after a quarantined failure',
    { a: 'f' },
    { quarantined: ['a'], results: { status: 'timedout' } },
    ['error'],
  ],
  ['is a burn-in with a test that did not run', { a: 'p', b: 'c' }, BURN_IN, ['not-run']],
  ['has a fragile test', { a: 'p' }, { fragile: ['a'] }, []],
  ['fails on a fragile test', { a: 'p' }, { fragile: ['a'], failOnFragile: true }, ['failed-tests']],
  ['has a fragile test in quarantine', { a: 'p' }, { fragile: ['a'], failOnFragile: true, quarantined: ['a'] }, []],
  ['lost a provoked batch', { a: 'p' }, { ending: 'broken' }, []],
  [
    'lost a provoked batch, and fails on fragile tests',
    { a: 'p' },
    { ending: 'broken', failOnFragile: true },
    ['unprovoked'],
  ],
  ['was interrupted while provoking', { a: 'p' }, { ending: 'interrupted' }, ['interrupted']],
])('a run that %s has the faults %4$j', ([, runs, options, faults]) => {
  const judgement = judged(runs, options);
  expect(judgement.faults).toEqual(faults);
  expect(judgement.status === 'passed').toBe(faults.length === 0);
});

test.for([{ status: 'interrupted' }, { status: 'timedout' }, { status: undefined }])(
  'a run that ended early, with %j, is not finished, and calls no half-run test stable',
  (results) => {
    expect(judged({ whole: 'p p', half: 'p i', failing: 'f -' }, { ...BURN_IN, results })).toMatchObject({
      finished: false,
      tests: [{ verdict: 'stable' }, { verdict: 'not-run', runs: 1, unfinished: 1 }, { verdict: 'broken' }],
    });
  },
);

test.for([
  [{ a: 'p' }, {}, 0, {}, [0, 'passed']],
  [{ a: 'p' }, { ending: 'broken' }, 0, {}, [0, 'passed, but provoking did not finish']],
  [{ a: 'p' }, {}, 1, {}, [1, 'failed on an error outside the tests, shown above']],
  [{ a: 'p' }, {}, 137, {}, [137, 'did not finish']],
  [{ a: 'f' }, {}, 1, {}, [1, 'failed']],
  [{ a: 'f' }, {}, 1, { advisory: true }, [0, 'failed, which --advisory lets pass']],
  [{ a: 'f', b: 'n' }, {}, 1, { advisory: true }, [1, 'failed, since 1 selected test did not run']],
  [{ a: 'c' }, {}, 1, {}, [1, 'failed, since 1 selected test did not run within the budget']],
  [
    { a: 'f p', b: 'n p' },
    { quarantined: ['a'] },
    1,
    {},
    [1, 'failed, since a quarantined failure kept tests from running'],
  ],
  [{}, {}, 0, {}, [0, 'has nothing to run that your filters let through']],
  [{}, {}, 0, { needsTests: true }, [1, 'failed, since --all found no test that your filters let through']],
])(
  'a burn-in of %j with %j, which Playwright ends with %j, and %j, ends with %j',
  ([runs, options, code, flags, ending]) => {
    expect(Object.values(outcomeOf(judged(runs, { ...BURN_IN, ...options }), code, flags))).toEqual(ending);
  },
);

test.for([{ reachedMaxFailures: true }, { errors: ['the web server did not start'] }])(
  'a run that Playwright ended with %j is not finished, and its tests are judged by the runs that they got',
  (results) => {
    expect(judged({ a: 'p -' }, { ...BURN_IN, results: { status: 'failed', ...results } })).toMatchObject({
      finished: false,
      tests: [{ verdict: 'stable', runs: 1 }],
    });
  },
);

describe('a quarantine entry', () => {
  const matchOf = (entry, ...tests) => matchEntries(quarantineOf([{ file: 'a.spec.ts', ...entry }], '/app'), tests)[0];

  test.for(['races', 'cart › races', 'cart > races'])('names a test as "%s", in its own file only', (title) => {
    const [own, other] = [recordOf(['cart', 'races']), recordOf(['cart', 'races'], { file: '/app/more/a.spec.ts' })];
    expect(matchOf({ title }, own, other, recordOf('works')).tests).toEqual([own]);
  });

  test('may name the helper that declares a test, or its title with the secrets masked', () => {
    const declared = recordOf('races', { declaredIn: '/app/helper.ts' });
    expect(matchOf({ file: 'helper.ts', title: 'races' }, declared).tests).toHaveLength(1);
    const masked = recordOf('as •••', { rawTitlePath: ['as hunter2'] });
    expect(['as •••', 'as hunter2'].map((title) => matchOf({ title }, masked).tests.length)).toEqual([1, 1]);
  });

  test.for([
    ['2027-03-01', '2027-03-01T23:59:59Z', false],
    ['2027-03-01', '2027-03-02T00:00:00Z', true],
    [undefined, '2999-01-01T00:00:00Z', false],
  ])('until %s has at %s expired: %s', ([until, now, isExpired], { onTestFinished }) => {
    vi.setSystemTime(now);
    onTestFinished(() => void vi.useRealTimers());
    expect(matchOf({ until }).isExpired).toBe(isExpired);
  });
});
