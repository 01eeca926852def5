import { appendFileSync } from 'node:fs';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { writeFileAtomic } from '../../shared/system/files.js';
import { warn } from '../../shared/terminal.js';
import { type Result, summaryOf } from './markdown.js';
import type { Context } from './verdicts.js';

export interface Destinations {
  report?: string;
  json?: boolean;
  dryRun?: boolean;
}

/** Writes the result for machines: to `--report`, to stdout for `--json`, and to GitHub's job summary. */
export function writeRecords(result: Result, to: Destinations, context: Context): void {
  const { selection } = result;
  const tests = result.tests.map(({ fragile, attempts, ...test }) => ({
    ...test,
    fragile: fragile && { cause: fragile.cause, replay: fragile.replay },
  }));
  const report = { version: 1, selection, tests };
  if (to.json) process.stdout.write(asJson(to.dryRun ? selection : report));
  const summary = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (summary && !to.dryRun) appendFileSync(summary, summaryOf(result, context));
  } catch (error) {
    warn(`could not write the job summary: ${messageOf(error)}`);
  }
  try {
    if (to.report) writeFileAtomic(to.report, asJson(report));
  } catch (error) {
    throw new PwlabsError(`cannot write --report ${to.report}: ${messageOf(error)}`, {
      cure: 'Name a file in a folder that can be written to.',
    });
  }
}

function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
