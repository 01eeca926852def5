import type { PlaywrightTestConfig } from '@playwright/test';
import { currentRun, publishRun, RUN_VARIABLE } from '../contract/handoff.js';
import type { RunInfo } from '../contract/run.js';
import { remove } from '../shared/system/files.js';
import { packagePath } from '../shared/system/paths.js';
import { applyPreset, injectPreset } from './preset.js';

/**
 * Applies pwlabs' preset to a Playwright config, for editors and other tools that run `playwright test` themselves.
 * Under `pwlabs test` it is not needed, and does no harm.
 */
export function withPwlabs<Config extends PlaywrightTestConfig<object, object>>(config: Config): Config {
  const run = currentRun() ?? startRun();
  injectPreset(run);
  return applyPreset(run, config) as Config;
}

/** With no CLI around it, Playwright's main process owns the run. */
function startRun(): RunInfo {
  const { loadProject }: typeof import('../config/load.js') = require('../config/load.js');
  const { describeRun }: typeof import('./describe-run.js') = require('./describe-run.js');
  const {
    isTestServer,
    ownArguments,
  }: typeof import('../playwright/launch/this-command.js') = require('../playwright/launch/this-command.js');
  const args = ownArguments();
  const project = loadProject({ playwrightArgs: args });
  const run = describeRun(project, args, { command: 'playwright' });
  if (isTestServer()) run.mode = 'ui';

  process.on('exit', () => remove(run.scratchDir));
  publishRun(run);
  process.env[RUN_VARIABLE] = run.scratchDir;
  const preload = JSON.stringify(packagePath('dist/run/preload.js'));
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${preload}`.trim();
  return run;
}
