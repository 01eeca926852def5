// Which features take part in a run. Each is loaded only when it does, so that an unused one costs nothing.

import { hasContainers } from '../contract/containers.js';
import type { Preset, RunInfo, Step } from '../contract/run.js';
import { memoize } from '../shared/memoize.js';
import { packagePath } from '../shared/system/paths.js';

export const RECORDER = packagePath('dist/run/reporters/recorder.js');
export const STATUS_REPORTER = packagePath('dist/run/reporters/status.js');

/** The steps of a run, in the order that they start and finish. `own` are those of the command. */
export async function stepsFor(run: RunInfo, own: readonly Step[]): Promise<Step[]> {
  const { config } = run;
  const steps: Step[] = [];
  if (run.record || run.balance) steps.push((await import('../profile/step.js')).profileStep());
  if (hasContainers(config) && config.auth && run.mode === 'run' && !run.onlyLogsIn) {
    const { standInExports } = await import('../containers/declared/exports.js');
    steps.push((await import('../auth/step.js')).loginCheckStep(standInExports(config.containers)));
  }
  if (hasContainers(config)) steps.push((await import('../containers/step.js')).containersStep());
  if (run.provokeWith === 'parallel') steps.push((await import('../provoke/step.js')).copiesStep());
  steps.push(...own);
  if (config.slack && isReported(run)) steps.push((await import('../slack/step.js')).slackStep());
  return steps;
}

/** The presets of a run, made once a process. They change the config, and their reporters are called, in this order. */
export const presetsFor: (run: RunInfo) => Preset[] = memoize(makePresets);

function makePresets(run: RunInfo): Preset[] {
  const { config, command, batch } = run;
  const hasQuarantine = config.quarantine.length > 0 && isReported(run);
  const isJudged = hasQuarantine || command === 'burn-in';
  const modules: (false | undefined | { preset(run: RunInfo): Preset })[] = [
    config.abort.requests && require('../abort/preset.js'),
    hasContainers(config) && require('../containers/preset.js'),
    config.auth && require('../auth/preset.js'),
    hasQuarantine && require('../quarantine/preset.js'),
    command === 'burn-in' && require('../burn-in/preset.js'),
    (run.provokeWith || command === 'trial') && require('../provoke/preset.js'),
    (run.record || run.balance) && require('../profile/preset.js'),
    (batch?.isHost || batch?.host) && require('./engine/preset.js'),
    config.slack && isReported(run) && require('../slack/preset.js'),
  ];
  const results: Preset = {
    leadingReporters: isJudged || run.record || command === 'trial' ? [RECORDER] : [],
    reporters: isJudged ? [STATUS_REPORTER] : [],
  };
  return [results, ...modules.flatMap((module) => (module ? module.preset(run) : []))];
}

/** A provoked test is meant to fail, so that is neither excused nor announced. */
function isReported({ mode, command, provokeWith }: RunInfo): boolean {
  return mode === 'run' && command !== 'trial' && !provokeWith;
}
