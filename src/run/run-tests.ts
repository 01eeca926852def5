import { publishRun, RUN_VARIABLE } from '../contract/handoff.js';
import { setupFailureNote } from '../contract/notes.js';
import type { Arguments, Project, Run, Step } from '../contract/run.js';
import { removeGeneratedFiles, writeGeneratedConfig } from '../playwright/launch/generated-config.js';
import { type SpawnOptions, spawnPlaywright } from '../playwright/launch/spawn.js';
import { type Choices, describeRun } from './describe-run.js';
import { stepsFor } from './features.js';
import { withLifetime } from './lifetime.js';
import { commandOf } from './playwright-command.js';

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
    const env = { ...process.env, [RUN_VARIABLE]: info.scratchDir };
    const trial: Run['trial'] = async (trialArgs, provokeWith) =>
      (await import('./trial.js')).runTrial({ ...run, args: trialArgs, provokeWith }, generated, hurry);
    const run: Run = { ...info, env, signal, defer, trial };

    defer('remove the generated files', () => removeGeneratedFiles(run));
    const steps = await stepsFor(run, own);
    await startAll(steps, run);

    // Not before the steps: in the context of an image that they build, its files would spoil the builder's cache.
    const generated = writeGeneratedConfig(run);
    publishRun(run);
    let isRunning = true;
    const spawned = spawnPlaywright(run.playwright, commandOf(run, generated), {
      env,
      stop: signal,
      hurry,
      keepStdout,
      headStart,
    });
    const exited = spawned.finally(() => {
      isRunning = false;
    });
    // However a step ends, nothing is undone before Playwright has exited.
    await Promise.all(steps.map((step) => step.during?.(run, () => isRunning))).finally(() => exited);

    let exitCode = await exited;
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
