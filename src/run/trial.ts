import { closeSync, mkdtempSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { publishRun, RUN_VARIABLE } from '../contract/handoff.js';
import type { Run } from '../contract/run.js';
import { redact } from '../contract/secrets.js';
import { modeOf } from '../playwright/launch/arguments.js';
import { withoutStack } from '../playwright/launch/quiet-commands.js';
import { spawnPlaywright } from '../playwright/launch/spawn.js';
import { commandOf } from './playwright-command.js';

/** `Run.trial`. It has facts of its own, since the run's Playwright may still be there, and shares the run's notes. */
export async function runTrial(run: Run, generatedConfig: string, hurry: AbortSignal): Promise<string> {
  run.signal.throwIfAborted();
  const trial: Run = { ...run, command: 'trial', mode: modeOf(run.args), shard: undefined, busyShards: undefined };
  const dir = mkdtempSync(path.join(run.scratchDir, 'trial-'));
  publishRun(trial, dir);
  const log = path.join(dir, 'stderr');
  const stderr = openSync(log, 'w');
  try {
    const env = { ...run.env, [RUN_VARIABLE]: dir };
    await spawnPlaywright(run.playwright, commandOf(trial, generatedConfig), { env, stop: run.signal, hurry, stderr });
  } finally {
    closeSync(stderr);
  }
  return redact(withoutStack(readFileSync(log, 'utf8')).split('\n', 1).join());
}
