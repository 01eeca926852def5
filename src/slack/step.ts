import path from 'node:path';
import { type BurnInOutcome, burnInNote, setupFailureNote } from '../contract/notes.js';
import type { Project, Run, Step } from '../contract/run.js';
import { scrubber } from '../contract/secrets.js';
import { startupErrorOf } from '../playwright/launch/quiet-commands.js';
import { messageOf } from '../shared/errors.js';
import { warn } from '../shared/terminal.js';
import { runMasking } from './message/mask.js';
import { progressNote } from './notes.js';
import { reportWithoutTests } from './results/collect.js';
import { writeShardFile } from './results/shard-files.js';
import { notify } from './transport/notify.js';
import { hasTarget } from './transport/target.js';
import type { Report } from './types.js';

/** Reports what the reporter cannot: a run that ends before Playwright has made it, or without reaching its end. */
export function slackStep(): Step {
  const startTime = new Date();

  function reportFailure(run: Run, cause: string): Promise<void> {
    leaveShardFile(run, cause);
    const report = reportWithoutTests({
      status: run.signal.aborted ? 'interrupted' : 'failed',
      errors: [scrubber(run).error(cause)],
      burnIn: run.command === 'burn-in' ? {} : undefined,
      shard: run.shard,
      startTime,
    });
    return post(report, run, run.playwright.configDir);
  }

  return {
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

/** Reports a burn-in that selected nothing for its changed files, and so has no run. */
export function reportEmptyBurnIn(
  project: Project,
  configDir: string,
  funnel: BurnInOutcome['funnel'],
  shard: string | undefined,
): Promise<void> {
  const burnIn = { funnel, tests: [] };
  if (shard) tryToLeave(() => writeShardFile(configDir, process.env, { shard, burnIn }));
  return post(reportWithoutTests({ status: 'passed', burnIn, shard, startTime: new Date() }), project, configDir);
}

function post(report: Report, { config, dir }: Project, configDir: string): Promise<void> {
  return notify(report, config.slack ?? {}, { dir, outputDir: path.join(configDir, 'test-results') });
}

async function causeOf(run: Run): Promise<string | undefined> {
  if (run.signal.aborted) return messageOf(run.signal.reason);
  const noted = setupFailureNote.read(run)?.message;
  const willBeRead = hasTarget(run.config.slack ?? {}) || run.shard;
  if (noted || progressNote.read(run) || !willBeRead) return noted;
  return startupErrorOf(run.playwright, run.args, { env: run.env, signal: run.signal });
}

/** The file is uploaded as an artifact, so it holds no secret and no test's error. */
function leaveShardFile(run: Run, cause: string | undefined): void {
  const { shard } = run;
  if (!shard) return;
  tryToLeave(() => {
    const outcome = burnInNote.read(run);
    const tests = outcome?.tests.map(({ firstError, fragile, ...test }) => ({
      ...test,
      fragile: fragile && { ...fragile, error: undefined },
    }));
    const burnIn = { funnel: outcome?.funnel, tests };
    writeShardFile(run.playwright.configDir, run.env, {
      shard,
      cause: cause && runMasking(run.config.slack ?? {}, run).scrubError(cause),
      burnIn: run.command === 'burn-in' ? burnIn : undefined,
    });
  });
}

function tryToLeave(write: () => void): void {
  try {
    write();
  } catch (error) {
    warn(`could not leave this shard's outcome for \`pwlabs slack send\`: ${messageOf(error)}`);
  }
}
