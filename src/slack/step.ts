import path from 'node:path';
import { startupErrorOf } from '../playwright/quiet-commands.js';
import { messageOf } from '../shared/errors.js';
import { setupFailureNote } from '../shared/notes.js';
import type { Run, Step } from '../shared/run.js';
import { failureReport } from './collect.js';
import { progressNote, shardNote } from './notes.js';
import { notify } from './notify.js';
import { shardOf } from './shards.js';
import { hasTarget } from './transport/target.js';

/** Reports the runs that the reporter cannot: those that end before Playwright has one, or without its end. */
export function slackStep(): Step {
  const startTime = new Date();

  function reportFailure(run: Run, cause: string): Promise<void> {
    const report = failureReport({
      status: run.signal.aborted ? 'interrupted' : 'failed',
      errors: [run.signal.aborted ? messageOf(run.signal.reason) : cause],
      burnIn: run.command === 'burn-in' ? {} : undefined,
      shard: shardOf(run),
      startTime,
    });
    const outputDir = path.join(run.playwright.configDir, 'test-results');
    return notify(report, run.config.slack ?? {}, { dir: run.dir, outputDir });
  }

  return {
    start(run) {
      const shard = shardOf(run);
      if (shard) shardNote.write(run, shard);
    },
    fail: (run, error) => reportFailure(run, messageOf(error)),
    async finish(run, exitCode) {
      if (exitCode !== 0 && progressNote.read(run) !== 'reported') {
        const unexplained = `Playwright ended with exit code ${exitCode} before it could report.`;
        await reportFailure(run, (await causeOf(run)) ?? unexplained);
      }
      return exitCode;
    },
  };
}

async function causeOf(run: Run): Promise<string | undefined> {
  const noted = setupFailureNote.read(run)?.message;
  if (noted || progressNote.read(run) || run.signal.aborted || !hasTarget(run.config.slack ?? {})) return noted;
  return startupErrorOf(run.playwright, run.args, { env: run.env, signal: run.signal });
}
