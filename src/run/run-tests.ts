import { hasOption, withOption } from '../playwright/arguments.js';
import { removeGeneratedFiles, writeGeneratedConfig } from '../playwright/generated-config.js';
import { withReporterArguments } from '../playwright/reporters.js';
import { spawnPlaywright } from '../playwright/spawn.js';
import { publishRun, RUN_VARIABLE } from '../shared/handoff.js';
import { setupFailureNote } from '../shared/notes.js';
import type { Project, Run, Step } from '../shared/run.js';
import { describeRun } from './describe-run.js';
import { presetsFor, stepsFor } from './features.js';
import { withLifetime } from './lifetime.js';

export interface RunOptions {
  project: Project;
  command: 'test' | 'burn-in';
  /** The arguments of `playwright test`. */
  args: string[];
  record?: boolean;
  balance?: boolean;
  /** The command's own steps. They start after the containers, and finish before Slack hears of the result. */
  steps?: Step[];
  /** Sends Playwright's stdout to stderr, for a command whose own stdout is JSON. */
  keepStdout?: boolean;
}

/** The run: start each step, run Playwright with the preset, reach a verdict, undo it all. Gives the exit code. */
export function runTests({ project, args, steps: own = [], keepStdout, ...options }: RunOptions): Promise<number> {
  return withLifetime(async ({ signal, hurry, defer }) => {
    const info = describeRun(project, args, options);
    const run: Run = { ...info, args, env: { ...process.env, [RUN_VARIABLE]: info.scratchDir }, signal, defer };

    defer('remove the generated files', () => removeGeneratedFiles(run));
    const generated = writeGeneratedConfig(run);
    const steps = await stepsFor(run, hasOption(args, '--shard'), own);
    await startAll(steps, run);

    publishRun(run);
    const reporters = (): string[] => presetsFor(run).flatMap((preset) => preset.reporters ?? []);
    const finalArgs = withOption(withReporterArguments(run.args, reporters), '--config', generated);
    let exitCode = await spawnPlaywright(run.playwright, ['test', ...finalArgs], {
      env: run.env,
      stop: signal,
      hurry,
      keepStdout,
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
