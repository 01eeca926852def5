// `pwlabs burn-in`, from top to bottom: selection, plan, plain repeats, provoked runs, judgement, report.
// `pwlabs test --affected` shares the first.

import { loadProject } from '../config/load.js';
import { validate } from '../config/validate.js';
import { standInExports } from '../containers/declared/exports.js';
import { hasContainers } from '../contract/containers.js';
import { burnInNote, setupFailureNote } from '../contract/notes.js';
import type { Arguments, Project } from '../contract/run.js';
import type { TestRecord } from '../contract/tests.js';
import type { Judgement, Provoked } from '../contract/verdicts.js';
import { repositoryRoot } from '../git/work-tree.js';
import { judge, type Policy } from '../judge/judge.js';
import { quarantineOf } from '../judge/quarantine.js';
import { modeOf, optionValue, withOptions } from '../playwright/launch/arguments.js';
import { locatePlaywright } from '../playwright/launch/locate.js';
import { listTests } from '../playwright/layout/list.js';
import { canLoad, readLayout } from '../playwright/layout/read.js';
import { openRecording } from '../profile/lookup/recording.js';
import type { Engine } from '../run/engine/engine.js';
import type { RunOptions } from '../run/run-tests.js';
import { readDiff } from '../selection/changes/diff.js';
import type { Loader } from '../selection/inputs.js';
import { readSuite } from '../selection/suite.js';
import { runConfigCode } from '../shared/code/config-code.js';
import { realPathOf } from '../shared/system/files.js';
import { say, warn } from '../shared/terminal.js';
import { checkFilters, checkFlags, checkGrep, checkOptions, suggestAll } from './mistakes.js';
import { forecast } from './plan/estimate.js';
import { narrowingFor } from './plan/narrowing.js';
import { handOver, type Plan, planOf, type Selected } from './plan/plan.js';
import { funnelOf } from './report/funnel.js';
import { checkDestinations, type Destinations, report } from './report/outputs.js';
import { rowsOf, summariesOf } from './report/rows.js';
import { printSelection } from './report/selection.js';
import { type Context, printLeftOut, totalsOf } from './report/verdicts.js';
import { standAloneSchema } from './schema.js';
import { type Flags, type Settings, settingsOf, standAloneFile } from './settings.js';
import { findMissing, plannedTests } from './verdicts/missing.js';
import { earlyOutcome, outcomeOf, wordsOf } from './verdicts/outcome.js';
import { provokable } from './verdicts/provokable.js';

/** The options of `pwlabs burn-in`. */
export interface BurnInFlags extends Flags, Destinations {
  burnInConfig?: string;
  advisory?: boolean;
  balance?: boolean;
}

/**
 * Selects the specs that the change affects, and runs them repeatedly. Gives the exit code. `args` go to Playwright,
 * and `ownOptions` are the names of the command's own, for the hint after a misspelt one.
 */
export async function burnIn(args: Arguments, flags: BurnInFlags, ownOptions: readonly string[] = []): Promise<number> {
  checkFlags(flags);
  checkDestinations(flags);
  const selected = await select(args, flags, { command: 'burn-in', ownOptions });
  const { project, settings, choice, suite } = selected;

  const { plan, selection, narrowing } = planOf(selected, args, flags.balance !== false);
  printSelection('burn-in', selection, choice.warnings, selected);
  if (plan.specs.length > 0) say(forecast(plan.specs, selected, args, flags.dryRun));

  const { repeatEach, retries, causes } = settings;
  const context: Context = {
    root: suite.root,
    dir: realPathOf(project.dir),
    repeatEach,
    provokes: causes.length > 0,
    args,
    isOrdered: choice.isOrdered,
    warnings: choice.warnings,
  };
  const { shard } = plan;
  const shardName = shard && `${shard.current}/${shard.total}`;
  const untested = settings.untraced === 'warn' && !flags.dryRun ? selection.untraced.length : 0;
  const funnel = { ...funnelOf(selection), untested };
  const early = earlyOutcome(selection, settings, flags.dryRun);
  if (early) {
    const result = { headline: wordsOf(early, untested), finished: true, selection, tests: [], gaps: [] };
    const isWritten = report(result, flags, context);
    suggestAll(args, selection);
    if (untested > 0 && selection.selected.length === 0 && project.config.slack && modeOf(args) === 'run') {
      const { reportEmptyBurnIn } = await import('../slack/step.js');
      await reportEmptyBurnIn(project, suite.configDir, funnel, shardName);
    }
    return isWritten ? early.exitCode : 2;
  }

  const options: RunOptions = {
    project,
    command: 'burn-in',
    args: withOptions(args, { '--repeat-each': repeatEach, '--retries': retries, '--pass-with-no-tests': true }),
    narrowing,
    shard: shardName,
    busyShards: shard && Math.min(shard.total, choice.specs.length),
    steps: [{ start: (run) => handOver(plan, run) }],
    keepStdout: flags.json,
  };
  const { runTests, withEngine } = await import('../run/run-tests.js');
  if (modeOf(args) !== 'run') return runTests(options);
  return withEngine(options, async (engine) => {
    const { run } = engine;
    const { judgement, provoked, leftOut } = await runBatches(engine, plan, settings);
    burnInNote.write(run, { funnel, tests: summariesOf(judgement, suite.root) });
    const exitCode = await engine.finish(judgement);

    const needsTests = flags.all && !shard;
    const outcome = outcomeOf(judgement, setupFailureNote.read(run) ? 2 : exitCode, { ...flags, needsTests });
    const results = engine.results();
    const tests = rowsOf(judgement, results.attempts, provoked?.attempts ?? [], suite.root);
    const gaps = [results.failure ?? [], provoked?.gaps ?? []].flat();
    // Under `--all`, the filters are how the user names the tests.
    if (!flags.all) printLeftOut(leftOut, suite.root);
    for (const gap of gaps) warn(gap);
    const headline = `${wordsOf(outcome, untested)}; ${totalsOf(tests)}`;
    const result = { headline, finished: judgement.finished, selection, tests, gaps };
    return report(result, flags, context, run) ? outcome.exitCode : 2;
  });
}

/** Runs the plain repeats, provokes the tests that passed them, stops the servers, and judges it all. */
async function runBatches(
  engine: Engine,
  plan: Plan,
  { causes, failOnFragile }: Settings,
): Promise<{ judgement: Judgement; provoked: Provoked | undefined; leftOut: TestRecord[] }> {
  const { run } = engine;
  const quarantine = quarantineOf(run.config.quarantine, run.dir);
  const policy: Policy = {
    quarantine,
    failOnFlakyTests: plan.failOnFlakyTests,
    failOnFragile,
    requiresEveryTest: true,
  };
  await engine.runReported({ isHost: causes.length > 0, awaitsJudgement: true });

  // A run that was cut short has failed already, and said why.
  const plain = engine.results();
  const isWhole = plain.ranToItsEnd && !setupFailureNote.read(run);
  const { lost, leftOut } = isWhole ? await findMissing(plan, plain, run) : { lost: [], leftOut: [] };

  let provoked: Provoked | undefined;
  const { passed, unsound } = provokable({ ...plain, tests: [...plain.tests, ...lost] }, plan);
  if (isWhole && causes.length > 0 && passed.length > 0) {
    const { provoke } = await import('../provoke/search/search.js');
    provoked = await provoke(engine, run, { ...plain, causes, passed, unsound, deadline: plan.budget?.deadline });
  }

  await engine.tearDown();
  const results = engine.results();
  // Playwright exited 0 before it had loaded a test.
  const neverLoaded = !results.status && results.exitCode === 0 && results.tests.length === 0;
  const tests = neverLoaded ? plannedTests(plan) : [...results.tests, ...lost];
  const judgement = judge({ ...results, tests }, policy, provoked);
  if (judgement.faults.includes('unprovoked')) {
    const message = 'provoking did not finish, so --fail-on-fragile cannot vouch for the tests.';
    say(message);
    setupFailureNote.write(run, { message });
  }
  return { judgement, provoked, leftOut };
}

/** `pwlabs test --affected`: one ordinary run of all that a burn-in would select from. Gives the exit code. */
export async function testAffected(
  args: Arguments,
  { baseBranch, ...options }: Pick<Flags, 'baseBranch'> & Pick<RunOptions, 'record' | 'balance' | 'provokeWith'>,
  ownOptions: readonly string[],
): Promise<number> {
  const selected = await select(args, { baseBranch }, { command: 'test', ownOptions });
  const { project, settings, choice, suite } = selected;
  const selection = { ...choice.selection, shard: undefined };
  printSelection('--affected', selection, choice.warnings, selected);
  const early = earlyOutcome(selection, settings);
  if (early) {
    say(`--affected ${early.words}.`);
    return early.exitCode;
  }
  const { runTests } = await import('../run/run-tests.js');
  return runTests({
    ...options,
    project,
    command: 'test',
    // Your own filters may leave none of the selected tests.
    args: withOptions(args, { '--pass-with-no-tests': true }),
    narrowing: narrowingFor(suite.projects, choice.specs),
  });
}

/** Reads the configs, and finds the specs that the diff affects, or with `--all` those that the filters name. */
async function select(
  args: Arguments,
  flags: BurnInFlags,
  { command, ownOptions }: { command: 'burn-in' | 'test'; ownOptions: readonly string[] },
): Promise<Selected> {
  const loaded = loadProject({ playwrightArgs: args });
  const project = { ...loaded, dir: realPathOf(loaded.dir) };
  const settings = readSettings(project, flags, command);
  const playwright = locatePlaywright(project, args);
  await checkOptions(args, ownOptions, playwright);

  // The Playwright config is read, and the parser loaded, while git is being waited for.
  const isBurnIn = command === 'burn-in';
  const env = { ...process.env, ...standInExports(project.config.containers), ...(isBurnIn && { PW_BURN_IN: 'true' }) };
  const { configDir: dir } = playwright;
  const [layout, diff, { selectSpecs }, { selectAll }] = await Promise.all([
    readLayout(playwright, { env, tsconfig: optionValue(args, '--tsconfig') }),
    flags.all
      ? undefined
      : readDiff(project, { dir, baseBranch: settings.baseBranch, outputs: [flags.report, flags.html] }),
    import('../selection/select.js'),
    import('../selection/all.js'),
  ]);

  const root = diff?.root ?? (await repositoryRoot(dir)) ?? project.dir;
  const stack =
    diff && hasContainers(project.config) ? (await import('../containers/inputs.js')).stackInputs(project) : [];
  const suite = await readSuite(project, { root, playwright, layout, args, only: settings.only, stack });
  await checkFilters(args, suite);
  await checkGrep(args, suite, playwright, env);
  const recording = diff?.changes.length === 0 ? undefined : await openRecording(project, root);
  const loader: Loader = {
    list: (files) => listTests(playwright, args, files, env),
    canLoad: (scripts) => canLoad(playwright, scripts, env),
  };
  const percentage = isBurnIn ? settings.percentage : undefined;
  const choice = diff ? await selectSpecs({ diff, suite, settings, recording, loader, percentage }) : selectAll(suite);
  return { project: loaded, settings, layout, suite, recording, choice };
}

function readSettings(project: Project, flags: BurnInFlags, command: 'burn-in' | 'test'): Settings {
  const file = standAloneFile(flags.burnInConfig);
  return settingsOf(project, file ? validate(standAloneSchema, runConfigCode(file), { file }) : {}, flags, command);
}
