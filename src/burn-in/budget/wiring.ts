import type { Fixtures } from '@playwright/test';
import type { TestCase } from '@playwright/test/reporter';
import type { RunInfo } from '../../contract/run.js';
import { CUT } from '../../contract/tests.js';
import { arrangeJobs } from '../../playwright/insides/test-order.js';
import { specFileOf } from '../../playwright/reporting/suites.js';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { type Budget, startsNote } from './budget.js';

/** Has every test run once before any runs twice, with the most urgent specs first. */
export function orderByUrgency({ specs }: Budget, setups: readonly string[]): void {
  const ranks = new Map(specs.map(({ file }, rank) => [file, rank]));
  const rankOfFile = memoize((file) => ranks.get(realPathOf(file)) ?? 0);
  const rankOf = memoize((test: TestCase) => test.repeatEachIndex * specs.length + rankOfFile(specFileOf(test)));
  arrangeJobs(
    (a, b) => rankOf(a) - rankOf(b),
    (project) => !setups.includes(project),
  );
}

/** Skips a run that can no longer end in time. A retry belongs to a run that has begun. */
export function gateFixtures({ specs }: Budget, run: RunInfo): Fixtures<{ _pwlabsBudget: undefined }> {
  const ordered = new Set(specs.flatMap(({ file, isOrdered }) => (isOrdered ? file : [])));
  /** The spec in which this worker has cut a test that later ones may need. */
  let broken: string | undefined;
  return {
    _pwlabsBudget: [
      async ({}, use, testInfo) => {
        const { testId, retry, file } = testInfo;
        const latest = retry === 0 ? startsNote.read(run)?.[testId] : undefined;
        const isCut = latest !== undefined && (Date.now() > latest || broken === file);
        if (isCut && ordered.has(realPathOf(file))) broken = file;
        testInfo.skip(isCut, CUT);
        await use(undefined);
      },
      { auto: true, box: true },
    ],
  };
}
