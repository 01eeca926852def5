// What quarantine prints.
import { existsSync } from 'node:fs';
import { type SummaryLine, summaryLineOf } from '../playwright/reporting/summary.js';
import { paint } from '../shared/terminal.js';
import { closestWord } from '../shared/text.js';
import { type Match, titlesOf } from './match.js';

const WORDS: Record<SummaryLine, string> = {
  failed: 'failed',
  flaky: 'flaky',
  interrupted: 'interrupted',
  passed: 'passed',
  skipped: 'skipped',
  didNotRun: 'did not run',
};

/** Two lines for an entry in force: how its tests did, and why it is there. */
export function describeMatch(match: Match): string {
  const { entry, tests } = match;
  const lines = tests.map(summaryLineOf);
  const outcomes = Object.entries(WORDS).flatMap(([line, word]) => {
    const amount = lines.filter((other) => other === line).length;
    return amount === 0 ? [] : [tests.length === 1 ? word : `${amount} ${word}`];
  });
  const outcome = paint(lines.includes('failed') || lines.includes('flaky') ? 'yellow' : 'green', outcomes.join(', '));
  const why = paint('dim', `${entry.reason}${entry.until ? `, until ${entry.until}` : ''}`);
  return `  ${nameOf(match)}: ${outcome}\n    ${why}`;
}

export function describeExpired(match: Match): string {
  const ended = `the quarantine of ${nameOf(match)} ended on ${match.entry.until}, so the test counts again.`;
  return `${ended}\n  Remove the entry, or move its date.`;
}

/** Undefined where the entry's test may exist, and merely be left out of this run. */
export function describeUnmatched(match: Match, leftOut: 'nothing' | 'files' | 'tests'): string | undefined {
  const { entry, file, inFile } = match;
  const start = `the quarantine entry ${nameOf(match)} matches no test`;
  if (!existsSync(file)) return `${start}: there is no such file.\n  Its path is relative to pwlabs' config.`;
  if (leftOut === 'tests' || (leftOut === 'files' && inFile.length === 0)) return undefined;
  const meant = closestWord(entry.title, inFile.flatMap(titlesOf));
  return `${start}.\n  ${meant ? `Did you mean "${meant}"?` : 'Correct its title, or remove it.'}`;
}

function nameOf({ entry }: Match): string {
  return `${entry.file} › ${entry.title}`;
}
