import type { SlackBlock } from '../types.js';
import { section } from './blocks.js';
import { LIMITS } from './limits.js';
import { clip, escapeText, oneLine } from './text.js';

const RULE = /^\|(?: *:?-+:? *\|)+$/;

/** A GFM table. Its cells are markdown, but nothing in one can end its cell or its row. */
export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const width = rows.reduce((most, row) => Math.max(most, row.length), head.length);
  const columns = Array.from({ length: width }, (_, column) => column);
  const line = (cells: readonly string[]): string => `| ${columns.map((at) => cellOf(cells[at] ?? '')).join(' | ')} |`;
  return [line(head), line(columns.map(() => '---')), ...rows.map(line)].join('\n');
}

/** Makes text safe to put into markdown, where it can then neither mention, link by syntax, nor format. */
export function escapeMarkdown(text: string, max: number): string {
  const escaped = escapeText(clip(oneLine(text), max))
    // An underscore inside a word, as in BASE_URL, is no emphasis.
    .replace(/[\\`*~[\]]|(?<![A-Za-z\d])_|_(?![A-Za-z\d])/g, '\\$&');
  return escaped.replace(/@(?=here|channel|everyone)/gi, '@\u200B');
}

/** The same message with sections in place of its `markdown` blocks, which some webhooks refuse. */
export function withoutMarkdown(blocks: readonly SlackBlock[]): SlackBlock[] {
  return blocks.flatMap((block) => {
    if (block.type !== 'markdown' || !('text' in block)) return [block];
    const lines = String(block.text).split('\n');
    const converted = lines.flatMap((line, at) => (RULE.test(line) ? [] : [toMrkdwn(line, lines[at + 1])]));
    return pack(converted).map((text) => section(text));
  });
}

/** Joins lines into as few texts as fit into sections. */
export function pack(lines: readonly string[]): string[] {
  const texts: string[] = [];
  for (const line of lines) {
    const last = texts.at(-1);
    if (last !== undefined && last.length + line.length < LIMITS.text) texts[texts.length - 1] = `${last}\n${line}`;
    else texts.push(line);
  }
  return texts;
}

function cellOf(text: string): string {
  // A pipe is escaped by an odd number of backslashes.
  return oneLine(text).replace(/\\.|\|/g, (found) => (found === '|' ? '\\|' : found));
}

function toMrkdwn(line: string, next = ''): string {
  const cells = /^\| (.*) \|$/.exec(line)?.[1];
  const text = (cells ?? line)
    .replace(/^#{1,6} +(.+)/, '**$1**')
    .replace(/(?<!\\)\*\*(.+?)\*\*/g, '*$1*')
    .replace(/(?<!\\)\[([^[\]]+)\]\((https?:[^\s()<>|]+)\)/g, '<$2|$1>')
    .replace(/\\([\\`*_~[\]|])/g, '$1');
  return RULE.test(next) ? `*${text}*` : text;
}
