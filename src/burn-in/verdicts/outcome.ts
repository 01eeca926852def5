// A burn-in's last line, and its exit code.

import { type Judgement, notTested } from '../../contract/verdicts.js';
import { count } from '../../shared/text.js';
import type { ShardedSelection } from '../plan/shard.js';
import type { Settings } from '../settings.js';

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
  if (untraced === 'all' && selection.untraced.length > 0 && selection.affected === 0) {
    return { exitCode: 1, words: 'failed, since there is no spec to test the untraced files with' };
  }
  if (selection.base === null && selection.selected.length === 0) return NOTHING_NAMED;
  const nothing = reasonForNothing(selection);
  if (nothing) return { exitCode: 0, words: `has nothing to run: ${nothing}` };
  return dryRun ? { exitCode: 0, words: 'ran nothing, since this is a dry run' } : undefined;
}

/** With `--all` the user has asked for these very tests. */
const NOTHING_NAMED: Outcome = {
  exitCode: 1,
  words: 'failed, since --all found no test that your filters let through',
};

/** Puts a judgement into words. `exitCode` is Playwright's, which also tells of a signal or a failed reporter. */
export function outcomeOf(
  { faults, tests, finished }: Judgement,
  exitCode: number,
  { advisory = false, needsTests = false } = {},
): Outcome {
  if (exitCode > 1) return { exitCode, words: 'did not finish' };
  const hasFailedTests = faults.includes('failed-tests');
  if (hasFailedTests && !advisory) return { exitCode: 1, words: 'failed' };
  if (faults.includes('not-run')) {
    const idle = tests.filter(({ verdict }) => verdict === 'not-run');
    const why = idle.some(({ cut }) => cut) ? ' within the budget' : '';
    return { exitCode: 1, words: `failed, since ${count(idle.length, 'selected test')} did not run${why}` };
  }
  if (hasFailedTests) return { exitCode: 0, words: 'failed, which --advisory lets pass' };
  if (faults.includes('blocked'))
    return { exitCode: 1, words: 'failed, since a quarantined failure kept tests from running' };
  if (faults.length > 0 || exitCode > 0)
    return { exitCode: 1, words: 'failed on an error outside the tests, shown above' };
  if (tests.length > 0) return { exitCode, words: finished ? 'passed' : 'passed, but provoking did not finish' };
  return needsTests ? NOTHING_NAMED : { exitCode, words: 'has nothing to run that your filters let through' };
}

/** An outcome's words. A burn-in that left changed files untested never says only that it passed. */
export function wordsOf({ exitCode, words }: Outcome, untested: number): string {
  if (untested === 0 || exitCode !== 0 || words.startsWith('failed')) return words;
  const passed = `passed, but ${notTested(untested)}`;
  return words.startsWith('passed')
    ? passed + words.replace('passed', '').replace('but', 'and')
    : `${passed}; it ${words}`;
}

/** Why there is nothing to run; undefined where there is something. */
function reasonForNothing({ base, changed, untraced, selected, shard }: ShardedSelection): string | undefined {
  if (selected.length === 0) {
    if (changed.length === 0) return `no file has changed since ${base}`;
    return untraced.length > 0 ? 'no changed file is tied to a spec' : 'every changed file was skipped';
  }
  if (shard?.files.length !== 0) return undefined;
  return `shard ${shard.current}/${shard.total} is empty, since the others have the ${count(selected.length, 'selected spec')}`;
}
