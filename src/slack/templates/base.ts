import { actions, reportButton, section } from '../blocks/blocks.js';
import { fullest } from '../blocks/fit.js';
import { pack } from '../blocks/markdown.js';
import { andMore } from '../blocks/text.js';
import { maskingFor } from '../message/mask.js';
import { failuresAmong, rowsOf } from '../results/rows.js';
import type { BaseTemplateOptions, SlackBlock, SlackRunResult, SlackTestCases } from '../types.js';
import { entryOf, groupBlocks, groupsOf } from './groups.js';
import { findings, footer, header, totals } from './summary.js';

const MAX_FAILURES = 10;

/** The verdict, the totals and the first ten failures. */
export function BaseTemplate(
  result: SlackRunResult,
  testCases: SlackTestCases,
  options: BaseTemplateOptions = {},
): SlackBlock[] {
  const masking = maskingFor(options);
  const rows = rowsOf({ result, testCases });
  const failures = failuresAmong(rows, { result, testCases });
  const lines = failures.slice(0, MAX_FAILURES).map((row) => entryOf(row, masking));
  if (failures.length > MAX_FAILURES) lines.push(andMore(failures.length - MAX_FAILURES));
  const quarantined = groupsOf(rows, {}).filter(({ status }) => status === 'quarantined');

  return fullest((room) => [
    header(result, options),
    totals(result, rows),
    ...findings(result, masking),
    ...pack(lines.length > 0 ? ['*Failures*', ...lines] : []).map((text) => section(text)),
    ...groupBlocks(quarantined, {}, masking, room),
    ...actions(reportButton(options.reportUrl)),
    ...footer(result, options),
  ]);
}
