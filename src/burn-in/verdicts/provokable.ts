import type { Results, TestRecord } from '../../contract/tests.js';
import { repeatsFrom, tallyOf } from '../../judge/tally.js';
import type { Plan } from '../plan/plan.js';

/** Sorts the plain repeats into the tests to provoke, the most urgent first, and those that must take no part. */
export function provokable(
  { tests, attempts }: Pick<Results, 'tests' | 'attempts'>,
  { budget, setupProjects }: Plan,
): { passed: { test: TestRecord; ms: number }[]; unsound: Set<string> } {
  const repeatsOf = repeatsFrom(attempts);
  const ranks = new Map(budget?.specs.map(({ file }, rank) => [file, rank]));
  const tallied = tests.map((test) => {
    const repeats = repeatsOf(test);
    const { verdict } = tallyOf(test, repeats, { isQuarantined: false, failOnFlakyTests: true });
    return { test, verdict, ms: repeats.flat().reduce((longest, { ms }) => Math.max(longest, ms), 0) };
  });
  const passed = tallied
    .filter(({ verdict, test }) => verdict === 'stable' && !setupProjects.includes(test.project))
    .sort((a, b) => (ranks.get(a.test.file) ?? 0) - (ranks.get(b.test.file) ?? 0));
  const unsound = tallied.filter(({ verdict }) => verdict !== 'stable' && verdict !== 'skipped');
  return { passed, unsound: new Set(unsound.map(({ test }) => test.key)) };
}
