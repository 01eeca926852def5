// What quarantine prints at the end of a run.

import { existsSync } from 'node:fs';
import type { FullConfig, Suite } from '@playwright/test/reporter';
import type { RunInfo } from '../contract/run.js';
import type { Judgement } from '../contract/verdicts.js';
import { type Match, matchEntries, quarantineOf, spellingsOf } from '../judge/quarantine.js';
import { leftOutOf } from '../playwright/reporting/left-out.js';
import { type SummaryLine, summaryLineOf } from '../playwright/reporting/summary.js';
import { logOf, type TestLog } from '../playwright/reporting/test-log.js';
import { paint, print, say, warn } from '../shared/terminal.js';
import { closestWord, count } from '../shared/text.js';

const WORDS: Record<SummaryLine, string> = {
  failed: 'failed',
  flaky: 'flaky',
  interrupted: 'interrupted',
  passed: 'passed',
  skipped: 'skipped',
  didNotRun: 'did not run',
};

/** Lists the quarantined tests, warns of entries that are out of date, and says what quarantine did to the run. */
export function printQuarantine(
  run: RunInfo,
  { config, suite }: { config: FullConfig; suite: Suite },
  judgement: Judgement | undefined,
): void {
  const log = logOf(suite);
  const matches = matchEntries(quarantineOf(run.config.quarantine, run.dir), log.tests);
  const matched = matches.filter(({ tests }) => tests.length > 0);
  const inForce = matched.filter(({ isExpired }) => !isExpired);
  if (inForce.length > 0) say('in quarantine:');
  for (const match of inForce) print(describeMatch(match, log));
  for (const match of matched) if (match.isExpired) warn(describeExpired(match));

  const unmatched = matches.filter(({ tests }) => tests.length === 0);
  if (unmatched.length > 0) {
    // A run of selected tests says nothing of which others exist. Nor does a run in which a spec could not load.
    const leftOut = run.batch?.narrowing || log.tests.length === 0 ? 'tests' : leftOutOf(config, suite, run.args);
    for (const text of unmatched.flatMap((match) => describeUnmatched(match, leftOut) ?? [])) warn(text);
  }
  const effect = judgement && describeEffect(judgement, log);
  if (effect) say(effect);
}

/** Two lines for an entry in force: how its tests did, and why it is there. */
function describeMatch(match: Match, { repeatsOf }: TestLog): string {
  const { entry, tests } = match;
  const lines = tests.flatMap((test) => repeatsOf.get(test) ?? []).map(summaryLineOf);
  const outcomes = Object.entries(WORDS).flatMap(([line, word]) => {
    const amount = lines.filter((other) => other === line).length;
    return amount === 0 ? [] : [lines.length === 1 ? word : `${amount} ${word}`];
  });
  const outcome = paint(lines.includes('failed') || lines.includes('flaky') ? 'yellow' : 'green', outcomes.join(', '));
  const why = paint('dim', `${entry.reason}${entry.until ? `, until ${entry.until}` : ''}`);
  return `  ${nameOf(match)}: ${outcome}\n    ${why}`;
}

function describeExpired(match: Match): string {
  const ended = `the quarantine of ${nameOf(match)} ended on ${match.entry.until}, so the test counts again.`;
  return `${ended}\n  Remove the entry, or move its date.`;
}

/** Undefined where the entry's test may exist, and merely be left out of this run. */
function describeUnmatched(match: Match, leftOut: 'nothing' | 'files' | 'tests'): string | undefined {
  const { entry, file, inFile } = match;
  const start = `the quarantine entry ${nameOf(match)} matches no test`;
  if (!existsSync(file)) return `${start}: there is no such file.\n  Its path is relative to pwlabs' config.`;
  if (leftOut === 'tests' || (leftOut === 'files' && inFile.length === 0)) return undefined;
  const meant = closestWord(
    entry.title,
    inFile.flatMap(({ titlePath }) => spellingsOf(titlePath)),
  );
  return `${start}.\n  ${meant ? `Did you mean "${meant}"?` : 'Correct its title, or remove it.'}`;
}

/** Undefined where other tests than quarantined ones failed, or none did. */
function describeEffect({ excused, faults }: Judgement, { reachedMaxFailures }: TestLog): string | undefined {
  if (!excused) return undefined;
  if (faults.length === 0) return 'only quarantined tests failed, so the run passes.';
  const despite = 'the run fails despite the quarantine, since';
  if (faults.includes('error')) return `${despite} there was an error outside any test.`;
  if (!faults.includes('blocked')) return undefined;
  const cause = reachedMaxFailures ? 'the run reached --max-failures' : 'a serial group or a project depends on it';
  return `${despite} a quarantined failure kept ${count(excused.blocked, 'other test')} from running: ${cause}.`;
}

function nameOf({ entry }: Match): string {
  return `${entry.file} › ${entry.title}`;
}
