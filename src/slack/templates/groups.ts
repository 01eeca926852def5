// The parts of a message that list tests.
import { failedAttempts } from '../../playwright/reporting/summary.js';
import { count } from '../../shared/text.js';
import { section } from '../blocks/blocks.js';
import { pack } from '../blocks/markdown.js';
import { andMore, code, firstLine } from '../blocks/text.js';
import { groupBlockId } from '../filter/ids.js';
import type { Masking } from '../message/mask.js';
import { errorOf, nameOf, type Row, STATUSES } from '../results/rows.js';
import type { GroupOptions, SlackBlock, SlackStatus } from '../types.js';

const MAX_NAME = 300;
const MAX_ERROR = 300;

export interface Group {
  status: SlackStatus;
  rows: Row[];
}

/** The statuses that the run has and the options show, in order. */
export function groupsOf(rows: readonly Row[], { show = {} }: GroupOptions): Group[] {
  return (Object.keys(STATUSES) as SlackStatus[])
    .map((status) => ({ status, rows: rows.filter((row) => row.status === status) }))
    .filter(({ status, rows }) => rows.length > 0 && show[status] !== false);
}

/** Lists the groups, with so many characters of names. The earlier a group, the first it is to get some. */
export function groupBlocks(
  groups: readonly Group[],
  options: GroupOptions,
  masking: Masking,
  characters: number,
): SlackBlock[] {
  const { maxPerStatus = 10, showTestNames = true } = options;
  let room = characters;
  return groups.flatMap(({ status, rows }) => {
    const names: string[] = [];
    for (const row of showTestNames ? rows.slice(0, maxPerStatus) : []) {
      const entry = entryOf(row, masking);
      room -= entry.length;
      if (room < 0) break;
      names.push(entry);
    }
    const { mark, label } = STATUSES[status];
    const more = showTestNames && names.length < rows.length ? [andMore(rows.length - names.length)] : [];
    const lines = [`${mark} *${label}*: ${count(rows.length, 'test')}`, ...names, ...more];
    return pack(lines).map((text, part) => section(text, groupBlockId(status, part)));
  });
}

/** A test's name, and below it the first line of its error. */
export function entryOf(row: Row, { scrubError, scrubText }: Masking): string {
  const error = row.failure && firstLine(scrubError(errorOf(row.failure)));
  const notes = [attemptsOf(row), quarantineOf(row)].filter(Boolean).join('; ');
  return [
    `• ${code(scrubText(nameOf(row.test)), MAX_NAME)}${notes && ` (${notes})`}`,
    ...(error ? [`    ↳ ${code(error, MAX_ERROR)}`] : []),
  ].join('\n');
}

function attemptsOf({ test, line, failure, quarantine }: Row): string {
  if (failure && test.results.length > 1) return `failed ${failedAttempts(test).length} of ${test.results.length} runs`;
  return quarantine ? STATUSES[line].label.toLowerCase() : '';
}

function quarantineOf({ quarantine }: Row): string {
  return quarantine ? `${code(quarantine.reason, 150)}${quarantine.until ? `, until ${quarantine.until}` : ''}` : '';
}
