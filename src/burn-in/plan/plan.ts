import { type BurnInOutcome, defineNote } from '../../contract/notes.js';
import type { Run } from '../../contract/run.js';
import type { Narrowing } from '../../playwright/layout/narrow-config.js';
import type { Choice, SelectedSpec } from '../../selection/select.js';
import type { Suite } from '../../selection/suite.js';
import type { Budget } from '../budget/budget.js';
import type { Shard } from '../settings.js';
import type { TestVerdict } from '../verdicts/verdict.js';

/** A spec that is to run in one project. */
export interface PlannedSpec {
  /** Its real path. */
  file: string;
  /** From the repository's root. */
  name: string;
  project: string;
  /** The title paths of its selected tests, or with `isWhole` of those that its text shows. */
  tests: string[][];
  isWhole: boolean;
  /** From a changed file to it. */
  why: string[];
}

/** What Playwright's main process is to run. */
export interface Plan {
  narrowing: Narrowing;
  /** What the run is held to. */
  specs: PlannedSpec[];
  shard: Shard | undefined;
  root: string;
  failOnFlakyTests: boolean;
  /** The tests that pass are then provoked. */
  provokes: boolean;
  failOnFragile: boolean;
  budget: Budget | undefined;
  funnel: BurnInOutcome['funnel'];
}

export interface Verdicts {
  tests: TestVerdict[];
  /** The selected tests that the user's own filters or conditions kept from running. */
  leftOut: TestVerdict[];
  /** What provocation could not try. */
  gaps: string[];
  /** What the run cannot end better than, whatever Playwright makes of it. */
  status?: 'failed' | 'interrupted' | undefined;
}

export const planNote = defineNote<Plan>('burn-in-plan');
/** For `pwlabs test --affected`, which needs no more of a plan than this. */
export const affectedNote = defineNote<Narrowing>('affected');
export const verdictsNote = defineNote<Verdicts>('burn-in-verdicts');

/** Each selected spec, once for each project that has it. */
export function plannedSpecs(
  { projects }: Suite,
  specs: readonly SelectedSpec[],
  declaredIn: Choice['declaredIn'],
): PlannedSpec[] {
  const selected = new Map(specs.map((spec) => [spec.file, spec]));
  return projects.flatMap(({ name: project, role, files }) =>
    (role === 'specs' ? files : [])
      .flatMap((file) => selected.get(file) ?? [])
      .map(({ file, name, why, tests }) => ({
        file,
        name,
        why,
        project,
        tests: tests ?? declaredIn(file),
        isWhole: !tests,
      })),
  );
}

/** The projects that run whole, before or after the selected tests. */
export function setupProjects({ narrowing }: Plan): string[] {
  return narrowing.flatMap(([name, specs]) => (specs === 'all' ? name : []));
}

/** Gives the plan to Playwright's processes, and tells the tests that this is a burn-in. */
export function handOver(plan: Plan, run: Run): void {
  planNote.write(run, plan);
  run.env.PW_BURN_IN = 'true';
  if (run.shard) run.env.PW_SHARD = run.shard;
}
