import { RUN_VARIABLE } from '../contract/handoff.js';
import { setupFailureNote } from '../contract/notes.js';
import type { Arguments, Project, Run, Step } from '../contract/run.js';
import { removeGeneratedFiles, writeGeneratedConfig } from '../playwright/launch/generated-config.js';
import { type Choices, describeRun } from './describe-run.js';
import { Engine, type EngineOptions } from './engine/engine.js';
import { stepsFor } from './features.js';
import { withLifetime } from './lifetime.js';

export interface RunOptions extends Choices, Partial<Pick<EngineOptions, 'narrowing' | 'keepStdout' | 'headStart'>> {
  project: Project;
  /** The arguments of `playwright test`. */
  args: Arguments;
  /** The command's own steps. They start after the containers, and finish before Slack hears of the result. */
  steps?: Step[];
}

/** Runs the tests once, as `playwright test` does. Gives the exit code. */
export function runTests(options: RunOptions): Promise<number> {
  return withEngine(options, async (engine) => {
    await engine.runReported();
    const exitCode = await engine.finish();
    return setupFailureNote.read(engine.run) ? 2 : exitCode;
  });
}

/** A run: starts each step, hands `work` the engine, finishes the steps, and undoes it all. Gives the exit code. */
export function withEngine(
  { project, args, steps: own = [], narrowing, keepStdout, headStart, ...choices }: RunOptions,
  work: (engine: Engine) => Promise<number>,
): Promise<number> {
  return withLifetime(async ({ signal, hurry, defer }) => {
    const info = describeRun(project, args, choices);
    const run: Run = { ...info, env: { ...process.env, [RUN_VARIABLE]: info.scratchDir }, signal, defer };
    defer('remove the generated files', () => removeGeneratedFiles(run));
    const steps = await stepsFor(run, own);
    await startAll(steps, run);

    // Not before the steps: in the context of an image that they build, its files would spoil the builder's cache.
    const generatedConfig = writeGeneratedConfig(run);
    const engine = new Engine(run, { generatedConfig, narrowing, hurry, keepStdout, headStart });
    // However the work ends, nothing is undone before Playwright has exited.
    let exitCode = await work(engine).finally(() => engine.finish());
    for (const step of steps) exitCode = (await step.finish?.(run, exitCode, () => engine.results())) ?? exitCode;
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
