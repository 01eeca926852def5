// What a config or a reporter is not told about the Playwright command that it runs in.

import { currentRun } from '../../contract/handoff.js';
import type { Arguments } from '../../contract/run.js';
import { modeOf, parseArguments } from './arguments.js';

/** The arguments of a Playwright that pwlabs did not start. */
export function ownArguments(): Arguments {
  return parseArguments(process.argv.slice(3));
}

/** Whether tests are being listed, or run from UI mode or an editor. */
export function isListOrUi(): boolean {
  return isTestServer() || (currentRun()?.mode ?? modeOf(ownArguments())) !== 'run';
}

/** Whether an editor drives this Playwright. */
export function isTestServer(): boolean {
  return process.argv[2] === 'test-server';
}

export function isMergingReports(): boolean {
  return process.argv[2] === 'merge-reports';
}
