import type { Check } from '../contract/check.js';
import { paint } from '../shared/terminal.js';

const COLOURS = { ok: 'green', warn: 'yellow', fail: 'red' } as const;

/** One line for each check, with its cure. A finding that has evidence below it keeps those lines. */
export function formatChecks(checks: readonly Check[]): string {
  const width = Math.max(...checks.map(({ name }) => name.length));
  const lines = checks.map(({ name, status, finding, cure }) => {
    const text = cure ? `${finding.replace(/\.$/, '')}. ${cure}` : finding;
    const indented = text.replaceAll('\n', `\n${' '.repeat(width + 6)}`);
    return `${paint(COLOURS[status], status.padEnd(4))}  ${name.padEnd(width)}  ${indented}`;
  });
  return lines.join('\n');
}
