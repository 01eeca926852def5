import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { hasOption } from '../playwright/arguments.js';
import { SCRATCH_PREFIX } from '../playwright/generated-config.js';
import { locatePlaywright } from '../playwright/locate.js';
import type { Project, RunInfo } from '../shared/run.js';

type Choices = Pick<RunInfo, 'command'> & Partial<Pick<RunInfo, 'record' | 'balance'>>;

/** Gathers the facts of a run that this process owns, and makes its scratch folder. */
export function describeRun(project: Project, args: readonly string[], choices: Choices): RunInfo {
  const { command, record = false, balance = true } = choices;
  const playwright = locatePlaywright(project, args);
  const scratchDir = mkdtempSync(path.join(tmpdir(), SCRATCH_PREFIX));
  return { ...project, command, mode: modeOf(args), record, balance, pid: process.pid, scratchDir, playwright };
}

function modeOf(args: readonly string[]): RunInfo['mode'] {
  if (hasOption(args, '--ui', '--ui-host', '--ui-port')) return 'ui';
  return hasOption(args, '--list') ? 'list' : 'run';
}
