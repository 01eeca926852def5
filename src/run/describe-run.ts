import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Arguments, Project, RunInfo } from '../contract/run.js';
import { modeOf, optionValue } from '../playwright/launch/arguments.js';
import { SCRATCH_PREFIX } from '../playwright/launch/generated-config.js';
import { locatePlaywright } from '../playwright/launch/locate.js';

export type Choices = Pick<RunInfo, 'command'> &
  Partial<Pick<RunInfo, 'record' | 'onlyLogsIn' | 'provokeWith' | 'shard' | 'busyShards' | 'balance'>>;

/** Gathers the facts of a run that this process owns, and makes its scratch folder. */
export function describeRun(project: Project, args: Arguments, choices: Choices): RunInfo {
  const {
    command,
    provokeWith,
    busyShards,
    record = false,
    onlyLogsIn = false,
    shard = optionValue(args, '--shard'),
  } = choices;
  // Burn-in splits its own selection, and a plain Playwright run has no step that would read the profile.
  const balance = choices.balance !== false && shard !== undefined && command === 'test';
  const playwright = locatePlaywright(project, args);
  const scratchDir = mkdtempSync(path.join(tmpdir(), SCRATCH_PREFIX));
  const mode = modeOf(args);
  return {
    ...project,
    command,
    mode,
    record,
    onlyLogsIn,
    provokeWith,
    shard,
    busyShards,
    balance,
    args,
    pid: process.pid,
    scratchDir,
    playwright,
  };
}
