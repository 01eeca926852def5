// The guard: compares the plan with the tests that Playwright took up.

import type { RunInfo } from '../../contract/run.js';
import { type ListedTest, listTests } from '../../playwright/layout/list.js';
import { ANY_TEXT, titlesMatch } from '../../playwright/layout/narrow-config.js';
import { usesOnly } from '../../playwright/reporting/left-out.js';
import { memoize } from '../../shared/memoize.js';
import { relativePosix } from '../../shared/system/paths.js';
import type { Plan, PlannedSpec } from '../plan/plan.js';
import type { TestVerdict } from './verdict.js';

/** A test, by the real path of its spec. */
export type NamedTest = Pick<ListedTest, 'file' | 'project' | 'titlePath'> & { line?: number };

export interface Missing {
  /** Selected, and kept from running by nothing that the user asked for. */
  lost: NamedTest[];
  /** Selected, but plain Playwright would not run them either: a filter leaves them out, or a condition in the spec. */
  leftOut: NamedTest[];
}

/** The selected tests that are not among those `seen`. Where there may be any, Playwright is asked what it would run. */
export async function findMissing(plan: Plan, seen: readonly NamedTest[], run: RunInfo): Promise<Missing> {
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
    process.env,
  );
  if (listing.error)
    return {
      lost: doubtful.flatMap((spec) => unseenIn(spec).map((titlePath) => ({ ...spec, titlePath }))),
      leftOut: [],
    };
  const listedIn = bySpec(listing.tests);
  const idOf = ({ project, titlePath }: NamedTest): string => JSON.stringify([project, titlePath]);
  return {
    lost: doubtful.flatMap((spec) => {
      const ran = new Set(seenIn(spec).map(idOf));
      const isPlanned = ({ titlePath }: NamedTest): boolean =>
        spec.isWhole || spec.tests.some((planned) => titlesMatch(planned, titlePath));
      return listedIn(spec).filter((test) => isPlanned(test) && !ran.has(idOf(test)));
    }),
    leftOut: doubtful.flatMap((spec) =>
      unseenIn(spec)
        .filter((planned) => !listedIn(spec).some(({ titlePath }) => titlesMatch(planned, titlePath)))
        .map((titlePath) => ({ ...spec, titlePath })),
    ),
  };
}

/** The row of a selected test that Playwright never took up. */
export function notRun({ file, project, titlePath, line }: NamedTest, root: string): TestVerdict {
  const titles = titlePath.map((title) => title.replaceAll(ANY_TEXT, '*'));
  const name = { file: relativePosix(root, file), line, title: titles.at(-1) ?? '', titlePath: titles, project };
  return { ...name, runs: 0, failures: 0, verdict: 'not-run' };
}

function bySpec(tests: readonly NamedTest[]): (spec: PlannedSpec) => NamedTest[] {
  const inFile = memoize((): NamedTest[] => []);
  for (const test of tests) inFile(test.file).push(test);
  // `--browser` names the projects of a config that has none.
  return ({ file, project }) => inFile(file).filter((test) => !project || test.project === project);
}
