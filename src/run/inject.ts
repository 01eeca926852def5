// The first import of the generated config, in each of Playwright's processes.
import type { PlaywrightTestConfig } from '@playwright/test';
import { currentRun } from '../contract/handoff.js';
import type { RunInfo } from '../contract/run.js';
import { listChildren } from '../playwright/launch/orphans.js';
import { applyPreset, injectPreset, isRunner } from './preset.js';

const OWNER_CHECK_MS = 250;
const TEARDOWN_GRACE_MS = 30_000;

const run = currentRun();
if (run) {
  const { batch } = run;
  // Before the user's config is loaded, so that it reads what it read in the host's workers.
  Object.assign(process.env, batch?.host?.env);
  injectPreset(run);
  if (isRunner()) {
    stopWithOwner(run);
    if (batch) listChildren(batch.dir);
  } else if (batch?.isHost) {
    const { addToJournal }: typeof import('./engine/journal.js') = require('./engine/journal.js');
    addToJournal(batch, { worker: Number(process.env.TEST_WORKER_INDEX), env: process.env });
  }
}

/** Takes the namespace of the user's config module, and gives the config that Playwright runs. */
export function wrapConfig(exports: object): unknown {
  let config: unknown = exports;
  // An ES import of compiled CommonJS nests one `default` in another.
  while (typeof config === 'object' && config !== null && 'default' in config) config = config.default;
  // What is no config goes on as it is, for Playwright to report.
  return run && typeof config === 'object' && config !== null
    ? applyPreset(run, config as PlaywrightTestConfig)
    : config;
}

/** After `kill -9` of pwlabs nobody else is left to stop Playwright, or to remove the run's files. */
function stopWithOwner(run: RunInfo): void {
  const isOrphaned = (): boolean => process.ppid !== run.pid;
  process.on('exit', () => {
    if (!isOrphaned()) return;
    const generated: typeof import('../playwright/launch/generated-config.js') = require('../playwright/launch/generated-config.js');
    generated.removeGeneratedFiles(run);
  });
  const timer = setInterval(() => {
    if (!isOrphaned()) return;
    clearInterval(timer);
    // Whoever read our output may be gone too.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
    const { progress }: typeof import('./engine/checkpoints.js') = require('./engine/checkpoints.js');
    const stop = (): void => void (process.emit('SIGINT') || process.exit(130));
    // A Playwright that waited at a checkpoint has gone on by itself, and a signal would cut its teardown short.
    setTimeout(stop, progress.isPastTests ? TEARDOWN_GRACE_MS : 0).unref();
  }, OWNER_CHECK_MS).unref();
}
