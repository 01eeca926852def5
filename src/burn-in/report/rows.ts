// A burn-in's verdicts in the form that its reports have. The JSON report, the page and a shard's note store it.

import type { BurnInOutcome } from '../../contract/notes.js';
import type { Cause } from '../../contract/provocation.js';
import type { Attempt, TestRecord } from '../../contract/tests.js';
import type { Judgement, Tally } from '../../contract/verdicts.js';
import { repeatsFrom } from '../../judge/tally.js';
import { groupBy } from '../../shared/group-by.js';
import { relativePosix } from '../../shared/system/paths.js';

/** All the runs of one test in one project. */
export interface Row extends Tally, Pick<TestRecord, 'line' | 'titlePath' | 'project'> {
  /** From the repository's root. */
  file: string;
  title: string;
  /** For the page alone. */
  attempts?: Cell[];
}

/** An attempt as the page shows it. */
export interface Cell {
  /** The number of its repeat, from 0, or what it was provoked by. Retries share their repeat's. */
  round: number | Cause;
  outcome: 'passed' | 'failed' | 'skipped';
  ms: number;
  error?: string | undefined;
}

export function rowOf({ file, line, titlePath, project }: TestRecord, tally: Tally, root: string): Row {
  return { file: relativePosix(root, file), line, title: titlePath.at(-1) ?? '', titlePath, project, ...tally };
}

export function rowsOf({ tests }: Judgement, plain: Attempt[], provoked: Attempt[], root: string): Row[] {
  const repeatsOf = repeatsFrom(plain);
  const provokedOf = new Map(groupBy(provoked, ({ key }) => key).map((runs) => [runs[0].key, runs]));
  return tests.map(({ test, failsTheRun, ...tally }) => ({
    ...rowOf(test, tally, root),
    attempts: [...repeatsOf(test).flat(), ...(provokedOf.get(test.key) ?? [])].map(cellOf),
  }));
}

/** What Slack is told of each test. */
export function summariesOf({ tests }: Judgement, root: string): BurnInOutcome['tests'] {
  return tests.map(({ test, failsTheRun, ...tally }) => {
    const { line, titlePath, tolerated, cut, unfinished, ...row } = rowOf(test, tally, root);
    return { ...row, tolerated: tolerated && true, failsAsFragile: (row.fragile && failsTheRun) || undefined };
  });
}

function cellOf({ cause, repeat, outcome, ms, error }: Attempt): Cell {
  const hasRun = outcome === 'passed' || outcome === 'failed';
  return { round: cause ?? repeat, outcome: hasRun ? outcome : 'skipped', ms, error: error?.text };
}
