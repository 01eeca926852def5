import { actions, context, reportButton, section } from '../blocks/blocks.js';
import { fullest } from '../blocks/fit.js';
import { LIMITS } from '../blocks/limits.js';
import { escapeMarkdown, markdownTable } from '../blocks/markdown.js';
import { andMore, clip, escapeText, oneLine } from '../blocks/text.js';
import { maskingFor } from '../message/mask.js';
import { rowsOf } from '../results/rows.js';
import type { SlackBlock, SlackRunResult, SlackTestCases, WithTableTemplateOptions } from '../types.js';
import { groupBlocks, groupsOf } from './groups.js';
import { findings, footer, header, totals } from './summary.js';

const HEAD = ['Variable', 'Value'];
/** Blocks kept free for "…and N more", and for the sections that replace a table which Slack refuses. */
const SPARE_BLOCKS = 6;

/** The totals, a table of variables, and the tests grouped by status. */
export function WithTableTemplate(
  result: SlackRunResult,
  testCases: SlackTestCases,
  options: WithTableTemplateOptions,
): SlackBlock[] {
  const { showRunSummary = true, rowsPerChunk = 30, tableTitle, reportUrl } = options;
  const masking = maskingFor(options);
  const rows = rowsOf({ result, testCases });
  const byStatus = groupsOf(rows, options);

  const above = [
    header(result, options),
    ...(showRunSummary ? [totals(result, rows)] : []),
    ...findings(result, masking),
    section(`*${clip(escapeText(oneLine(tableTitle ?? '')), 200) || 'Environment'}*`),
  ];
  return fullest((room) => {
    const groups = groupBlocks(byStatus, options, masking, room);
    const below = [
      ...(groups.length > 0 ? [{ type: 'divider' }, ...groups] : []),
      ...actions(reportButton(reportUrl)),
      ...footer(result, options),
    ];
    const maxTables = LIMITS.blocks - above.length - below.length - SPARE_BLOCKS;
    return [...above, ...tableBlocks(masking.env, Math.max(1, rowsPerChunk), maxTables, room), ...below];
  });
}

function tableBlocks(
  env: Record<string, string>,
  rowsPerTable: number,
  maxTables: number,
  characters: number,
): SlackBlock[] {
  const variables = Object.entries(env);
  if (variables.length === 0) return [context('No variables are set.')];
  const headLength = markdownTable(HEAD, []).length;
  const tables: string[][][] = [];
  let room = characters;
  for (const [at, [key, value]] of variables.slice(0, rowsPerTable * maxTables).entries()) {
    const row = [escapeMarkdown(key, 100), escapeMarkdown(value, 300)];
    const isFirst = at % rowsPerTable === 0;
    room -= markdownTable(HEAD, [row]).length - (isFirst ? 0 : headLength);
    if (room < 0) break;
    if (isFirst) tables.push([]);
    tables.at(-1)?.push(row);
  }
  const leftOut = variables.length - tables.flat().length;
  return [
    ...tables.map((table) => ({ type: 'markdown', text: markdownTable(HEAD, table) })),
    ...(leftOut > 0 ? [context(andMore(leftOut))] : []),
  ];
}
