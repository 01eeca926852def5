// Writes a burn-in's result to each place that asks for it.

import { appendFileSync } from 'node:fs';
import type { RunInfo } from '../../contract/run.js';
import { scrubber } from '../../contract/secrets.js';
import { messageOf } from '../../shared/errors.js';
import { say, warn } from '../../shared/terminal.js';
import { mapLeaves } from '../../shared/values.js';
import { pageOf } from '../page/data.js';
import { writePage } from '../page/file.js';
import { type Result, summaryOf } from './markdown.js';
import { checkOutput, writeOutput } from './output-file.js';
import { type Context, printVerdicts } from './verdicts.js';

/** The keys whose values programs go by, and which no test writes. */
const NEVER_MASKED = new Set<unknown>(['mergeBase', 'file', 'verdict', 'outcome', 'round', 'cause', 'tolerated']);

export interface Destinations {
  report?: string;
  html?: string;
  json?: boolean;
  dryRun?: boolean;
}

/** Refuses a file that cannot be written, before any test has run. */
export function checkDestinations({ report, html }: Destinations): void {
  if (report) checkOutput('--report', report);
  if (html !== undefined) checkOutput('--html', html);
}

/**
 * Writes the result to the terminal, to stdout for `--json`, to GitHub's job summary, and to `--report` and `--html`.
 * Gives false where a file could not be written. That has been said, and the other outputs are not lost.
 */
export function report(given: Result, to: Destinations, context: Context, run?: RunInfo): boolean {
  // The records of tests come masked. This also covers the selection, and secrets that became known later in the run.
  const { text } = scrubber(run);
  const mask = <T>(tree: T): T =>
    mapLeaves(tree, (leaf, keys) =>
      typeof leaf === 'string' && !NEVER_MASKED.has(keys.at(-1)) ? text(leaf) : leaf,
    ) as T;
  const result = mask(given);

  printVerdicts(result.headline, result.tests, context);
  if (to.json) process.stdout.write(asJson(to.dryRun ? result.selection : jsonReportOf(result)));
  const summary = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (summary && !to.dryRun) appendFileSync(summary, summaryOf(result, context));
  } catch (error) {
    warn(`could not write the job summary: ${messageOf(error)}`);
  }
  const { report: reportFile, html } = to;
  const written = [
    !reportFile || succeeds(() => writeOutput('--report', reportFile, asJson(jsonReportOf(result)))),
    html === undefined ||
      succeeds(() => writePage(html, pageOf(result, { ...context, warnings: mask(context.warnings) }))),
  ];
  return written.every(Boolean);
}

function jsonReportOf({ finished, selection, tests }: Result): object {
  const rows = tests.map(({ fragile, attempts, ...test }) => ({
    ...test,
    fragile: fragile && { cause: fragile.cause, replay: fragile.replay },
  }));
  return { version: 1, finished, selection, tests: rows };
}

function succeeds(write: () => void): boolean {
  try {
    write();
    return true;
  } catch (error) {
    say(messageOf(error));
    return false;
  }
}

function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
