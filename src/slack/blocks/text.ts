import { stripVTControlCharacters } from 'node:util';
import { count } from '../../shared/text.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu;

let graphemes: Intl.Segmenter | undefined;

/** Text without ANSI codes, control characters or halves of a character. */
export function printable(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\r\n?/g, '\n')
    .replace(UNPRINTABLE, '')
    .replace(/\p{Cs}/gu, '\uFFFD');
}

/** Makes text safe to put into mrkdwn, where it can then neither mention nor link. */
export function escapeText(text: string): string {
  return printable(text).replace(/[&<>]/g, (character) => ENTITIES[character] ?? character);
}

/** Text as inline code on one line, so that its `*`, `_` and `:name:` are shown as they are. */
export function code(text: string, max: number): string {
  return `\`${clip(escapeText(oneLine(text)).replaceAll('`', 'ˋ'), max) || ' '}\``;
}

export function codeBlock(text: string, max: number): string {
  return `\`\`\`${clipLines(escapeText(text.trim()).replaceAll('`', 'ˋ'), max) || ' '}\`\`\``;
}

export function oneLine(text: string): string {
  return printable(text).replace(/\s+/g, ' ').trim();
}

export function firstLine(text: string): string {
  return /\S.*/.exec(printable(text))?.[0] ?? '';
}

/** Shortens text to `max`, with an ellipsis. It never cuts into an emoji, an entity or a link. */
export function clip(text: string, max: number): string {
  if (text.length <= max) return text;
  graphemes ??= new Intl.Segmenter();
  const end = graphemes.segment(text.slice(0, max + 1)).containing(max - 1)?.index ?? 0;
  return `${text.slice(0, end).replace(/&[a-z]{0,3}$|<(?:[!@#]|https?:)[^<>]*$/, '')}…`;
}

/** Shortens text to `max` by whole lines, and says how many were left out. */
export function clipLines(text: string, max: number): string {
  if (text.length <= max) return text;
  const end = text.lastIndexOf('\n', max - '\n\n…and 999,999,999 more lines'.length);
  // Where whole lines would waste most of the room, part of a line says more.
  if (end < max / 2) return clip(text, max);
  const rest = text.slice(end + 1).split('\n').length;
  return `${text.slice(0, end)}\n\n…and ${count(rest, 'more line')}`;
}

export function andMore(amount: number): string {
  return `…and ${count(amount, 'more', 'more')}`;
}

export function isHttpUrl(text: string | undefined): text is string {
  return text !== undefined && /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);
}
