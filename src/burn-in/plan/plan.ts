import { defineNote } from '../../contract/notes.js';
import type { Recording } from '../../contract/recording.js';
import type { Arguments, Project, Run } from '../../contract/run.js';
import type { Narrowing } from '../../contract/tests.js';
import { hasOption } from '../../playwright/launch/arguments.js';
import type { Layout } from '../../playwright/layout/layout.js';
import { titlesMatch } from '../../playwright/layout/narrow-config.js';
import type { Choice, SelectedSpec } from '../../selection/select.js';
import type { Suite } from '../../selection/suite.js';
import { type Budget, budgetOf, type Timing } from '../budget/budget.js';
import type { Settings, Shard } from '../settings.js';
import { narrowingFor } from './narrowing.js';
import { planShard, type ShardedSelection } from './shard.js';

/** The selected specs, and all that was read to select them. */
export interface Selected {
  project: Project;
  settings: Settings;
  layout: Layout;
  suite: Suite;
  recording: Recording | undefined;
  choice: Choice;
}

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

/** What this shard is to run, and how. */
export interface Plan {
  /** Each of these has to run. */
  specs: PlannedSpec[];
  /** The projects that run whole, before or after the selected tests. */
  setupProjects: string[];
  shard: Shard | undefined;
  failOnFlakyTests: boolean;
  budget: Budget | undefined;
}

export const planNote = defineNote<Plan>('burn-in-plan');

/** With `balances`, the shards are split by the durations in the profile, where there is one. */
export function planOf(
  { settings, layout, suite, recording, choice }: Selected,
  args: Arguments,
  balances: boolean,
): { plan: Plan; selection: ShardedSelection; narrowing: Narrowing } {
  const shard = settings.shard ?? layout.shard;
  const weightOf = (spec: string): number => (recording && balances ? recording.durationOf(spec) : 1);
  const selection = { ...choice.selection, shard: shard && planShard(choice.specs, shard, weightOf) };
  const inShard = new Set(selection.shard?.files);
  const own = choice.specs.filter(({ name }) => !shard || inShard.has(name));
  const specs = plannedSpecs(suite, own, choice.declaredIn);
  const narrowing = narrowingFor(suite.projects, own);
  const timings = (): Timing[] => specs.flatMap((spec) => timingsOf(spec, recording));
  const plan: Plan = {
    specs,
    setupProjects: narrowing.flatMap(([name, files]) => (files === 'all' ? name : [])),
    shard,
    failOnFlakyTests: layout.failOnFlakyTests || hasOption(args, '--fail-on-flaky-tests'),
    budget: settings.budget ? budgetOf(settings.budget, own, choice.isOrdered, timings()) : undefined,
  };
  return { plan, selection, narrowing };
}

/** The recorded durations of a planned spec's tests. */
export function timingsOf(
  { file, name, project, tests, isWhole }: PlannedSpec,
  recording: Recording | undefined,
): Timing[] {
  return (recording?.timesIn(name) ?? [])
    .filter((test) => test.project === project && (isWhole || tests.some((each) => titlesMatch(each, test.titlePath))))
    .map((test) => ({ ...test, file }));
}

/** Gives the plan to Playwright's processes, and tells the tests that this is a burn-in. */
export function handOver(plan: Plan, run: Run): void {
  planNote.write(run, plan);
  run.env.PW_BURN_IN = 'true';
  if (run.shard) run.env.PW_SHARD = run.shard;
}

/** Each selected spec, once for each project that has it. */
function plannedSpecs(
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
