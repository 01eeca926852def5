import type { RunInfo } from '../../contract/run.js';
import { ANY_TEXT } from '../../playwright/layout/narrow-config.js';
import { count } from '../../shared/text.js';
import { type Plan, type Verdicts, verdictsNote } from '../plan/plan.js';
import type { ShardedSelection } from '../plan/shard.js';
import type { Settings } from '../settings.js';
import { notRun } from './missing.js';
import { failsTheRun, type TestVerdict } from './verdict.js';

/** How a burn-in ended. */
export interface Outcome {
  exitCode: number;
  /** Completes "burn-in …". */
  words: string;
}

/** Why a burn-in ends before any test; undefined where it goes on. */
export function earlyOutcome(selection: ShardedSelection, { untraced }: Settings, dryRun = false): Outcome | undefined {
  if (untraced === 'fail' && selection.untraced.length > 0) {
    return { exitCode: 1, words: 'failed, since burnIn.untraced is "fail"' };
  }
  const nothing = reasonForNothing(selection);
  if (nothing) return { exitCode: 0, words: `has nothing to run: ${nothing}` };
  return dryRun ? { exitCode: 0, words: 'ran nothing, since this is a dry run' } : undefined;
}

/** The verdicts of a run. Where Playwright exited 0 and gave none, no planned test is known to have run. */
export function verdictsOf(plan: Plan, run: RunInfo, exitCode: number): Verdicts {
  const planned = exitCode === 0 ? plan.specs : [];
  const named = planned.flatMap((spec) =>
    (spec.tests.length > 0 ? spec.tests : [[ANY_TEXT]]).map((titlePath) => ({ ...spec, titlePath })),
  );
  return verdictsNote.read(run) ?? { tests: named.map((test) => notRun(test, plan.root)), leftOut: [], gaps: [] };
}

/** Joins Playwright's exit code with the tests' verdicts. */
export function outcomeOf(
  exitCode: number,
  tests: readonly TestVerdict[],
  { advisory = false, failOnFragile = false } = {},
): Outcome {
  if (exitCode > 1) return { exitCode, words: 'did not finish' };
  const failed = tests.some((test) => failsTheRun(test, failOnFragile));
  if (failed && !advisory) return { exitCode: 1, words: 'failed' };
  const idle = tests.filter(({ verdict }) => verdict === 'not-run').length;
  const why = tests.some(({ verdict, cut }) => verdict === 'not-run' && cut) ? ' within the budget' : '';
  if (idle > 0) return { exitCode: 1, words: `failed, since ${count(idle, 'selected test')} did not run${why}` };
  if (exitCode === 0 && tests.length === 0)
    return { exitCode, words: 'has nothing to run that your filters let through' };
  if (failed) return { exitCode: 0, words: 'failed, which --advisory lets pass' };
  return { exitCode, words: exitCode === 0 ? 'passed' : 'failed on an error outside the tests, shown above' };
}

/** Why there is nothing to run; undefined where there is something. */
function reasonForNothing({ base, changed, untraced, selected, shard }: ShardedSelection): string | undefined {
  if (changed.length === 0) return `no file has changed since ${base}`;
  if (selected.length === 0)
    return untraced.length > 0 ? 'no changed file is tied to a spec' : 'every changed file was skipped';
  if (shard?.files.length !== 0) return undefined;
  return `shard ${shard.current}/${shard.total} is empty, since the others have the ${count(selected.length, 'selected spec')}`;
}
