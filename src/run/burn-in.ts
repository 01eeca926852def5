import { narrowingFor } from '../burn-in/narrowing.js';
import { funnelLines, funnelOf, reasonForNothing } from '../burn-in/output/funnel.js';
import { type Destinations, writeRecords } from '../burn-in/output/records.js';
import type { Context } from '../burn-in/output/verdicts.js';
import type { Choice, Question } from '../burn-in/select/select.js';
import { type Flags, parseShard, settingsOf } from '../burn-in/settings.js';
import { planShard, type ShardPlan } from '../burn-in/shard.js';
import { burnInStep } from '../burn-in/step.js';
import type { TestVerdict } from '../burn-in/verdict.js';
import { loadProject } from '../config/load.js';
import { hasOption, optionValue } from '../playwright/arguments.js';
import { realPathOf } from '../playwright/test-files.js';
import { print, say, warn } from '../shared/terminal.js';
import { count } from '../shared/text.js';
import { gatherInputs, loadStandAlone } from './burn-in-inputs.js';

/** The options of `pwlabs burn-in`. */
export interface BurnInFlags extends Flags, Destinations {
  shard?: string;
  burnInConfig?: string;
  advisory?: boolean;
  balance?: boolean;
}

/** Selects the specs that the change affects, and runs them repeatedly. `args` go to Playwright. Gives the exit code. */
export async function burnIn(args: string[], flags: BurnInFlags): Promise<number> {
  const loaded = loadProject({ playwrightArgs: args });
  const project = { ...loaded, dir: realPathOf(loaded.dir) };
  const alone = loadStandAlone(flags.burnInConfig);
  const settings = settingsOf(project, alone, flags);
  const givenShard = parseShard('--shard', flags.shard) ?? parseShard('PW_SHARD', process.env.PW_SHARD);

  // The parser loads while git and the Playwright config are being waited for.
  const [{ layout, ...question }, { selectSpecs }] = await Promise.all([
    gatherInputs(project, args, settings, flags.report),
    import('../burn-in/select/select.js'),
  ]);
  const { suite, recording } = question;
  const choice = await selectSpecs(question);
  const shard = givenShard ?? layout.shard;
  const weightOf = (spec: string): number => (recording && flags.balance !== false ? recording.durationOf(spec) : 1);
  const shardPlan = shard && planShard(choice.specs, shard, weightOf);
  const selection = { ...choice.selection, shard: shardPlan };
  describe(question, choice, shardPlan, Boolean(flags.dryRun || alone.debug));

  const context: Context = {
    root: suite.root,
    dir: project.dir,
    repeatEach: settings.repeatEach,
    options: configOptions(args),
    isOrdered: choice.isOrdered,
  };
  const record = (headline: string, tests: TestVerdict[]): void =>
    writeRecords({ headline, selection, tests }, flags, context);
  const stop = (headline: string, exitCode: number): number => {
    say(`burn-in ${headline}.`);
    record(headline, []);
    return exitCode;
  };
  if (settings.untraced === 'fail' && selection.untraced.length > 0) {
    return stop('failed, since burnIn.untraced is "fail"', 1);
  }
  const nothing = reasonForNothing(selection, shardPlan);
  if (nothing) return stop(`has nothing to run: ${nothing}`, 0);
  if (flags.dryRun) return stop('ran nothing, since this is a dry run', 0);

  const inShard = new Set(shardPlan?.files);
  const specs = choice.specs.filter(({ name }) => !shardPlan || inShard.has(name));
  const plan = {
    narrowing: narrowingFor(suite.projects, specs),
    shard,
    root: suite.root,
    failOnFlakyTests: layout.failOnFlakyTests || hasOption(args, '--fail-on-flaky-tests'),
    funnel: funnelOf(selection),
  };
  const { runTests } = await import('./run-tests.js');
  return runTests({
    project: loaded,
    command: 'burn-in',
    args: [`--repeat-each=${settings.repeatEach}`, `--retries=${settings.retries}`, '--pass-with-no-tests', ...args],
    steps: [
      burnInStep({ plan, files: specs.map(({ name }) => name), context, advisory: Boolean(flags.advisory), record }),
    ],
    keepStdout: flags.json,
  });
}

function describe(
  { base, settings, recording }: Question,
  choice: Choice,
  shard: ShardPlan | undefined,
  inFull: boolean,
): void {
  const { selection, warnings } = choice;
  say(`burn-in compares with ${base.base}, from ${base.mergeBase.slice(0, 7)}:`);
  print(funnelLines(selection, inFull).join('\n'));
  if (recording) say(recording.description);
  if (shard && selection.selected.length > 0) {
    say(
      `shard ${shard.current}/${shard.total} has ${count(shard.files.length, 'spec')}; every shard must show plan ${shard.fingerprint}.`,
    );
    if (inFull) for (const file of shard.files) print(`      ${file}`);
  }
  for (const warning of warnings) warn(warning);
  if (selection.untraced.length > 0 && settings.untraced !== 'all') {
    warn(
      `${count(selection.untraced.length, 'changed file is', 'changed files are')} tied to no spec (untraced, above).`,
    );
    print(
      '  Tie a file to specs with burnIn.triggers or `pwlabs test --record`, or skip it with burnIn.skipBurnInPatterns.',
    );
  }
}

/** The options that a command needs in order to find the same configs as this one. */
function configOptions(args: readonly string[]): string[] {
  const given = {
    '--pwlabs-config': process.env.PWLABS_CONFIG,
    '--config': optionValue(args, '--config'),
    '--tsconfig': optionValue(args, '--tsconfig'),
    '--browser': optionValue(args, '--browser'),
  };
  return Object.entries(given).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
}
