import path from 'node:path';
import { startupErrorOf } from '../playwright/quiet-commands.js';
import { messageOf } from '../shared/errors.js';
import { burnInNote, setupFailureNote } from '../shared/notes.js';
import type { Run, Step } from '../shared/run.js';
import { warn } from '../shared/terminal.js';
import { failureReport } from './collect.js';
import { runMasking } from './mask.js';
import { progressNote, shardNote } from './notes.js';
import { notify } from './notify.js';
import { writeShardFile } from './shard-files.js';
import { shardOf } from './shards.js';
import { hasTarget } from './transport/target.js';

/** Reports what the reporter cannot: a run that ends before Playwright has made it, or without reaching its end. */
export function slackStep(): Step {
  const startTime = new Date();

  function reportFailure(run: Run, cause: string): Promise<void> {
    leaveShardFile(run, cause);
    const report = failureReport({
      status: run.signal.aborted ? 'interrupted' : 'failed',
      errors: [cause],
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
    fail: (run, error) => reportFailure(run, messageOf(run.signal.aborted ? run.signal.reason : error)),
    async finish(run, exitCode) {
      if (exitCode === 0 || progressNote.read(run) === 'reported') {
        leaveShardFile(run, setupFailureNote.read(run)?.message);
      } else {
        const unexplained = `Playwright ended with exit code ${exitCode} before it could report.`;
        await reportFailure(run, (await causeOf(run)) ?? unexplained);
      }
      return exitCode;
    },
  };
}

async function causeOf(run: Run): Promise<string | undefined> {
  if (run.signal.aborted) return messageOf(run.signal.reason);
  const noted = setupFailureNote.read(run)?.message;
  const willBeRead = hasTarget(run.config.slack ?? {}) || shardOf(run);
  if (noted || progressNote.read(run) || !willBeRead) return noted;
  return startupErrorOf(run.playwright, run.args, { env: run.env, signal: run.signal });
}

/** The file is uploaded as an artifact, so it holds no secret and no test's error. */
function leaveShardFile(run: Run, cause: string | undefined): void {
  const shard = shardOf(run);
  if (!shard) return;
  try {
    const outcome = burnInNote.read(run);
    const burnIn = { funnel: outcome?.funnel, tests: outcome?.tests.map(({ firstError, ...test }) => test) };
    writeShardFile(run, {
      shard,
      cause: cause && runMasking(run.config.slack ?? {}).scrubError(cause),
      burnIn: run.command === 'burn-in' ? burnIn : undefined,
    });
  } catch (error) {
    warn(`could not leave this shard's outcome for \`pwlabs slack send\`: ${messageOf(error)}`);
  }
}
