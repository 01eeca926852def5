import { publishRun, RUN_VARIABLE } from '../contract/handoff.js';
import { setupFailureNote } from '../contract/notes.js';
import type { Arguments, Project, Run, Step } from '../contract/run.js';
import { withOptions, wordsOf } from '../playwright/launch/arguments.js';
import { removeGeneratedFiles, writeGeneratedConfig } from '../playwright/launch/generated-config.js';
import { type SpawnOptions, spawnPlaywright } from '../playwright/launch/spawn.js';
import { withReporterArguments } from '../playwright/reporting/reporters.js';
import { type Choices, describeRun } from './describe-run.js';
import { presetsFor, stepsFor } from './features.js';
import { withLifetime } from './lifetime.js';

export interface RunOptions extends Choices, Pick<SpawnOptions, 'keepStdout' | 'headStart'> {
  project: Project;
  /** The arguments of `playwright test`. */
  args: Arguments;
  /** The command's own steps. They start after the containers, and finish before Slack hears of the result. */
  steps?: Step[];
}

/** The run: start each step, run Playwright with the preset, reach a verdict, undo it all. Gives the exit code. */
export function runTests({
  project,
  args,
  steps: own = [],
  keepStdout,
  headStart,
  ...options
}: RunOptions): Promise<number> {
  return withLifetime(async ({ signal, hurry, defer }) => {
    const info = describeRun(project, args, options);
    const run: Run = { ...info, env: { ...process.env, [RUN_VARIABLE]: info.scratchDir }, signal, defer };

    defer('remove the generated files', () => removeGeneratedFiles(run));
    const generated = writeGeneratedConfig(run);
    const steps = await stepsFor(run, own);
    await startAll(steps, run);

    publishRun(run);
    const reporters = (): string[] => presetsFor(run).flatMap((preset) => preset.reporters ?? []);
    const finalArgs = withOptions(withReporterArguments(run.args, reporters), { '--config': generated });
    let exitCode = await spawnPlaywright(run.playwright, ['test', ...wordsOf(finalArgs)], {
      env: run.env,
      stop: signal,
      hurry,
      keepStdout,
      headStart,
    });

    if (setupFailureNote.read(run)) exitCode = 2;
    for (const step of steps) exitCode = (await step.finish?.(run, exitCode)) ?? exitCode;
    return exitCode;
  });
}

async function startAll(steps: readonly Step[], run: Run): Promise<void> {
  try {
    for (const step of steps) {
      run.signal.throwIfAborted();
      await step.start?.(run);
    }
    run.signal.throwIfAborted();
  } catch (error) {
    for (const step of steps) await step.fail?.(run, error);
    throw error;
  }
}
