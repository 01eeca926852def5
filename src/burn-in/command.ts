// `pwlabs burn-in`, from top to bottom: changes, selection, plan, runs, verdicts, report. `pwlabs test --affected`
// shares the first two.

import { loadProject } from '../config/load.js';
import { validate } from '../config/validate.js';
import { standInExports } from '../containers/declared/exports.js';
import type { Cause } from '../contract/provocation.js';
import type { Arguments, Project, Run, Step } from '../contract/run.js';
import { hasOption, optionValue, withOptions } from '../playwright/launch/arguments.js';
import { locatePlaywright } from '../playwright/launch/locate.js';
import { type Layout, workerCount } from '../playwright/layout/layout.js';
import { listTests } from '../playwright/layout/list.js';
import { canLoad, readLayout } from '../playwright/layout/read.js';
import { openRecording } from '../profile/lookup/recording.js';
import type { RunOptions } from '../run/run-tests.js';
import { readDiff } from '../selection/changes/diff.js';
import type { Loader } from '../selection/inputs.js';
import type { Choice, SelectionRequest } from '../selection/select.js';
import { readSuite } from '../selection/suite.js';
import { runConfigCode } from '../shared/code/config-code.js';
import { realPathOf } from '../shared/system/files.js';
import { say, warn } from '../shared/terminal.js';
import { budgetOf, type Timing } from './budget/budget.js';
import { checkFilters, checkGrep, checkOptions } from './mistakes.js';
import { pageOf } from './page/data.js';
import { writePage } from './page/file.js';
import { forecast, timingsOf } from './plan/estimate.js';
import { narrowingFor } from './plan/narrowing.js';
import { affectedNote, handOver, type Plan, plannedSpecs } from './plan/plan.js';
import { planShard } from './plan/shard.js';
import { funnelOf } from './report/funnel.js';
import { type Destinations, writeRecords } from './report/records.js';
import { printSelection } from './report/selection.js';
import { type Context, printLeftOut, printVerdicts, totalsOf } from './report/verdicts.js';
import { standAloneSchema } from './schema.js';
import { type Flags, type Settings, settingsOf, standAloneFile } from './settings.js';
import { earlyOutcome, outcomeOf, verdictsOf } from './verdicts/outcome.js';
import { plainNote, provokedNote } from './verdicts/provoked.js';
import type { TestVerdict } from './verdicts/verdict.js';

/** The options of `pwlabs burn-in`. */
export interface BurnInFlags extends Flags, Destinations {
  burnInConfig?: string;
  html?: string;
  advisory?: boolean;
  balance?: boolean;
}

/**
 * Selects the specs that the change affects, and runs them repeatedly. Gives the exit code. `args` go to Playwright,
 * and `ownOptions` are the names of the command's own, for the hint after a misspelt one.
 */
export async function burnIn(args: Arguments, flags: BurnInFlags, ownOptions: readonly string[] = []): Promise<number> {
  // Changes and selection.
  const { project, layout, question, choice } = await select(args, flags, ownOptions, { PW_BURN_IN: 'true' });
  const { suite, settings, recording } = question;
  const { root } = suite;

  // Plan.
  const shard = settings.shard ?? layout.shard;
  const weightOf = (spec: string): number => (recording && flags.balance !== false ? recording.durationOf(spec) : 1);
  const selection = { ...choice.selection, shard: shard && planShard(choice.specs, shard, weightOf) };
  const inShard = new Set(selection.shard?.files);
  const specs = choice.specs.filter(({ name }) => !shard || inShard.has(name));
  const planned = plannedSpecs(suite, specs, choice.declaredIn);
  const pace = {
    workers: workerCount(optionValue(args, '--workers') ?? layout.workers),
    fullyParallel: layout.fullyParallel || hasOption(args, '--fully-parallel'),
  };
  printSelection('burn-in', selection, choice.warnings, question);
  if (planned.length > 0) say(forecast(planned, recording, settings, pace));

  const { repeatEach, retries, causes, failOnFragile } = settings;
  const context: Context = {
    root,
    dir: realPathOf(project.dir),
    repeatEach,
    provokes: causes.length > 0,
    args,
    isOrdered: choice.isOrdered,
  };
  const report = (headline: string, tests: TestVerdict[], gaps: string[] = [], run?: Run): void => {
    const result = { headline, selection, tests, gaps };
    printVerdicts(headline, tests, context);
    writeRecords(result, flags, context);
    if (flags.html !== undefined) writePage(flags.html, pageOf(result, context, { warnings: choice.warnings, run }));
  };
  const early = earlyOutcome(selection, settings, flags.dryRun);
  if (early) {
    report(early.words, []);
    return early.exitCode;
  }

  const timings = (): Timing[] => planned.flatMap((spec) => timingsOf(spec, recording));
  const plan: Plan = {
    narrowing: narrowingFor(suite.projects, specs),
    specs: planned,
    shard,
    root,
    failOnFlakyTests: layout.failOnFlakyTests || hasOption(args, '--fail-on-flaky-tests'),
    provokes: context.provokes,
    failOnFragile,
    budget: settings.budget ? budgetOf(settings.budget, specs, choice.isOrdered, timings()) : undefined,
    funnel: funnelOf(selection),
  };

  // Runs, plain and provoked, and once they are over, verdicts and the report.
  const step: Step = {
    start: (run) => handOver(plan, run),
    during: plan.provokes ? (run, isRunning) => provokeBeside(run, isRunning, plan, causes) : undefined,
    finish(run, exitCode) {
      if (run.mode !== 'run') return exitCode;
      const { tests, leftOut, gaps } = verdictsOf(plan, run, exitCode);
      const outcome = outcomeOf(exitCode, tests, { advisory: flags.advisory, failOnFragile });
      printLeftOut(leftOut);
      for (const gap of gaps) warn(gap);
      report(`${outcome.words}; ${totalsOf(tests)}`, tests, gaps, run);
      return outcome.exitCode;
    },
  };
  const { runTests } = await import('../run/run-tests.js');
  return runTests({
    project,
    command: 'burn-in',
    args: withOptions(args, { '--repeat-each': repeatEach, '--retries': retries, '--pass-with-no-tests': true }),
    shard: shard && `${shard.current}/${shard.total}`,
    busyShards: shard && Math.min(shard.total, choice.specs.length),
    steps: [step],
    keepStdout: flags.json,
  });
}

/** `pwlabs test --affected`: one ordinary run of all that a burn-in would select from. Gives the exit code. */
export async function testAffected(
  args: Arguments,
  { baseBranch, ...options }: Pick<Flags, 'baseBranch'> & Pick<RunOptions, 'record' | 'balance' | 'provokeWith'>,
  ownOptions: readonly string[],
): Promise<number> {
  const { project, question, choice } = await select(args, { baseBranch, percentage: '1' }, ownOptions, {});
  const selection = { ...choice.selection, shard: undefined };
  printSelection('--affected', selection, choice.warnings, question);
  const early = earlyOutcome(selection, question.settings);
  if (early) {
    say(`--affected ${early.words}.`);
    return early.exitCode;
  }
  const step: Step = { start: (run) => affectedNote.write(run, narrowingFor(question.suite.projects, choice.specs)) };
  const { runTests } = await import('../run/run-tests.js');
  return runTests({
    ...options,
    project,
    command: 'test',
    affected: true,
    // Your own filters may leave none of the selected tests.
    args: withOptions(args, { '--pass-with-no-tests': true }),
    steps: [step],
  });
}

/** Reads the configs and the diff, and finds what it affects. `more` is added to the environment of the user's code. */
async function select(
  args: Arguments,
  flags: BurnInFlags,
  ownOptions: readonly string[],
  more: NodeJS.ProcessEnv,
): Promise<{ project: Project; layout: Layout; question: SelectionRequest & { settings: Settings }; choice: Choice }> {
  const loaded = loadProject({ playwrightArgs: args });
  const project = { ...loaded, dir: realPathOf(loaded.dir) };
  const settings = readSettings(project, flags);
  const playwright = locatePlaywright(project, args);
  await checkOptions(args, ownOptions, playwright);

  // The Playwright config is read, and the parser loaded, while git is being waited for.
  const env = { ...process.env, ...standInExports(project.config.containers), ...more };
  const [layout, diff, { selectSpecs }] = await Promise.all([
    readLayout(playwright, { env, tsconfig: optionValue(args, '--tsconfig') }),
    readDiff(project, {
      dir: playwright.configDir,
      baseBranch: settings.baseBranch,
      outputs: [flags.report, flags.html],
    }),
    import('../selection/select.js'),
  ]);

  const { root } = diff;
  const suite = await readSuite(project, { root, playwright, layout, args, only: settings.only });
  await checkFilters(args, suite);
  await checkGrep(args, suite, playwright, env);
  const recording = diff.changes.length > 0 ? await openRecording(project, root) : undefined;
  const loader: Loader = {
    list: (files) => listTests(playwright, args, files, env),
    canLoad: (scripts) => canLoad(playwright, scripts, env),
  };
  const question = { diff, suite, settings, recording, loader, percentage: settings.percentage };
  return { project: loaded, layout, question, choice: await selectSpecs(question) };
}

/** Once the plain repeats are over, provokes the tests that passed them. Playwright's reporters wait for that. */
async function provokeBeside(
  run: Run,
  isRunning: () => boolean,
  { narrowing, budget }: Plan,
  causes: Cause[],
): Promise<void> {
  const plain = await plainNote.wait(run, isRunning);
  if (!plain) return;
  try {
    const { provoke } = await import('../provoke/search/search.js');
    provokedNote.write(run, await provoke(run, { causes, narrowing, deadline: budget?.deadline, ...plain }));
  } catch (error) {
    provokedNote.write(run, null);
    if (!run.signal.aborted) throw error;
  }
}

function readSettings(project: Project, flags: BurnInFlags): Settings {
  const file = standAloneFile(flags.burnInConfig);
  return settingsOf(project, file ? validate(standAloneSchema, runConfigCode(file), { file }) : {}, flags);
}
