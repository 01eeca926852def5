import type { StaticSelect } from '@slack/types';
import { actions, plain, reportButton } from '../blocks/blocks.js';
import { fullest } from '../blocks/fit.js';
import { FILTER_ACTION } from '../filter/ids.js';
import { maskingFor } from '../message/mask.js';
import { rowsOf, STATUSES } from '../results/rows.js';
import type { SlackBlock, SlackRunResult, SlackTestCases, WithOptionsTemplateOptions } from '../types.js';
import { type Group, groupBlocks, groupsOf } from './groups.js';
import { findings, footer, header, totals } from './summary.js';

/** The totals, a filter, and the tests grouped by status. */
export function WithOptionsTemplate(
  result: SlackRunResult,
  testCases: SlackTestCases,
  options: WithOptionsTemplateOptions = {},
): SlackBlock[] {
  const { filter = true, reportUrl } = options;
  const masking = maskingFor(options);
  const rows = rowsOf({ result, testCases });
  const groups = groupsOf(rows, options);
  const select = filter && groups.length > 0 ? [statusSelect(groups)] : [];

  return fullest((room) => [
    header(result, options),
    totals(result, rows, { withStart: true }),
    ...findings(result, masking),
    ...actions([...select, ...reportButton(reportUrl)]),
    ...(groups.length > 0 ? [{ type: 'divider' }] : []),
    ...groupBlocks(groups, options, masking, room),
    ...footer(result, options),
  ]);
}

function statusSelect(groups: readonly Group[]): StaticSelect {
  return {
    type: 'static_select',
    action_id: FILTER_ACTION,
    placeholder: plain('Filter by status'),
    options: groups.map(({ status, rows }) => ({
      text: plain(`${STATUSES[status].mark} ${STATUSES[status].label} (${rows.length})`),
      value: status,
    })),
  };
}
