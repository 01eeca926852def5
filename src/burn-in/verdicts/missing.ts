// The guard: compares the plan with the tests that Playwright took up.

import type { RunInfo } from '../../contract/run.js';
import { scrubber } from '../../contract/secrets.js';
import type { ReportedResults } from '../../contract/tests.js';
import { keyOf, type TestName, type TestRecord } from '../../contract/tests.js';
import { listTests } from '../../playwright/layout/list.js';
import { ANY_TEXT, titlesMatch } from '../../playwright/layout/narrow-config.js';
import { usesOnly } from '../../playwright/reporting/left-out.js';
import { memoize } from '../../shared/memoize.js';
import type { Plan, PlannedSpec } from '../plan/plan.js';

type NamedTest = TestName & { line?: number | undefined };

export interface Missing {
  /** Selected, and kept from running by nothing that the user asked for. */
  lost: TestRecord[];
  /** Selected, but plain Playwright would not run them either: a filter leaves them out, or a condition in the spec. */
  leftOut: TestRecord[];
}

/** The selected tests that Playwright did not take up. Where there may be any, Playwright is asked what it would run. */
export async function findMissing(plan: Plan, { tests, env }: ReportedResults, run: RunInfo): Promise<Missing> {
  const seen = tests.map((test) => ({ ...test, titlePath: test.rawTitlePath }));
  const seenIn = bySpec(seen);
  const unseenIn = (spec: PlannedSpec): string[][] =>
    spec.tests.filter((planned) => !seenIn(spec).some(({ titlePath }) => titlesMatch(planned, titlePath)));
  // `test.only` also hides the tests that a loop or a helper declares, which the plan cannot name.
  const isFocused = usesOnly(new Set(seen.map(({ file }) => file)));
  const doubtful = plan.specs.filter((spec) => isFocused || seenIn(spec).length === 0 || unseenIn(spec).length > 0);
  if (doubtful.length === 0) return { lost: [], leftOut: [] };

  const listing = await listTests(
    run.playwright,
    run.args,
    doubtful.map(({ file }) => file),
    env,
  );
  if (listing.error)
    return {
      lost: doubtful.flatMap((spec) => unseenIn(spec).map((titlePath) => recordOf({ ...spec, titlePath }))),
      leftOut: [],
    };
  const listedIn = bySpec(listing.tests);
  return {
    lost: doubtful.flatMap((spec) => {
      const ran = new Set(seenIn(spec).map(keyOf));
      const isPlanned = ({ titlePath }: NamedTest): boolean =>
        spec.isWhole || spec.tests.some((planned) => titlesMatch(planned, titlePath));
      return listedIn(spec)
        .filter((test) => isPlanned(test) && !ran.has(keyOf(test)))
        .map(recordOf);
    }),
    leftOut: doubtful.flatMap((spec) =>
      unseenIn(spec)
        .filter((planned) => !listedIn(spec).some(({ titlePath }) => titlesMatch(planned, titlePath)))
        .map((titlePath) => recordOf({ ...spec, titlePath })),
    ),
  };
}

/** All that the plan names. */
export function plannedTests({ specs }: Plan): TestRecord[] {
  return specs.flatMap((spec) =>
    (spec.tests.length > 0 ? spec.tests : [[ANY_TEXT]]).map((titlePath) => recordOf({ ...spec, titlePath })),
  );
}

/** The record of a test that Playwright never took up. */
function recordOf({ file, project, titlePath: rawTitlePath, line }: NamedTest): TestRecord {
  const key = keyOf({ file, project, titlePath: rawTitlePath });
  const titlePath = rawTitlePath.map((title) => scrubber().text(title.replaceAll(ANY_TEXT, '*')));
  return { key, file, project, titlePath, rawTitlePath, line, ids: [], spec: file, declaredIn: file, isSkipped: false };
}

function bySpec(tests: readonly NamedTest[]): (spec: PlannedSpec) => NamedTest[] {
  const inFile = memoize((): NamedTest[] => []);
  for (const test of tests) inFile(test.file).push(test);
  // `--browser` names the projects of a config that has none.
  return ({ file, project }) => inFile(file).filter((test) => !project || test.project === project);
}
