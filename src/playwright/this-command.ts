// What a reporter is not told about the Playwright command that it runs in.
import { hasOption } from './arguments.js';

/** The arguments behind `playwright test`. */
export function commandArguments(): string[] {
  return process.argv.slice(3);
}

/** Whether tests are being listed, or run from UI mode or an editor. */
export function isListOrUi(): boolean {
  return process.argv[2] === 'test-server' || hasOption(commandArguments(), '--list', '--ui', '--ui-host', '--ui-port');
}

export function isMergingReports(): boolean {
  return process.argv[2] === 'merge-reports';
}
