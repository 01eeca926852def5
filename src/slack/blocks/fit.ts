import { count } from '../../shared/text.js';
import { definedOnly, isPlainObject } from '../../shared/values.js';
import type { SlackBlock } from '../types.js';
import { context, mrkdwn } from './blocks.js';
import { LIMITS } from './limits.js';
import { andMore, clip, clipLines, printable } from './text.js';

/** A block, an element or a text object, which a custom template may have got wrong in any way. */
type Part = Record<string, unknown>;

/** Less than this of a text is not worth showing. */
const LEAST_TEXT = 80;
/** For the block that says how many were left out. */
const SPARE = 200;

/**
 * Makes any blocks keep Slack's limits: long texts and lists are cut, empty blocks go, and ids become unique.
 * What comes first is kept, and a short closing context. A kind of block that it does not know is left as it is.
 */
export function fitBlocks(blocks: readonly SlackBlock[], size: number = LIMITS.size): SlackBlock[] {
  const fitted = withUniqueIds(
    partsOf(blocks).flatMap<Part>((block) => fitBlock(block) ?? []),
    'block_id',
  );
  const isWhole = fitted.length <= LIMITS.blocks && sizeOf(fitted) <= size;
  return (isWhole ? fitted : shortened(fitted, size)) as unknown as SlackBlock[];
}

/** The fullest message that fits, of those that `make` gives for so many characters of lists. */
export function fullest(make: (room: number) => SlackBlock[]): SlackBlock[] {
  for (let room: number = LIMITS.size; ; room *= 0.9) {
    const blocks = make(room);
    if (sizeOf(blocks) <= LIMITS.size || room < LIMITS.size / 10) return fitBlocks(blocks);
  }
}

export function sizeOf(value: object): number {
  return JSON.stringify(value).length;
}

function shortened(blocks: readonly Part[], size: number): Part[] {
  const closing = blocks.slice(-1).filter((last) => last.type === 'context' && sizeOf(last) < size / 4);
  const kept: Part[] = [];
  let room = size - sizeOf(closing) - SPARE;
  for (const block of blocks.slice(0, Math.min(blocks.length, LIMITS.blocks - 1) - closing.length)) {
    const fitted = within(block, room);
    if (!fitted) continue;
    kept.push(fitted);
    room -= sizeOf(fitted) + 1;
    if (fitted !== block) break;
  }
  const leftOut = blocks.length - kept.length - closing.length;
  return [...kept, ...(leftOut > 0 ? [{ ...context(`…and ${count(leftOut, 'more block')}`) }] : []), ...closing];
}

/** A block in so much room, with its texts cut if need be. */
function within(block: Part, room: number): Part | undefined {
  let fitted: Part | undefined = block;
  for (let most = room; fitted && sizeOf(fitted) > room; most = Math.floor(most * 0.9)) {
    fitted = most < LEAST_TEXT ? undefined : fitBlock(block, most);
  }
  return fitted;
}

/** No text of it will be longer than `most`. */
function fitBlock(block: Part, most: number = LIMITS.size): Part | undefined {
  switch (block.type) {
    case 'header':
      return having('text', { ...block, text: fitPlain(block.text, LIMITS.header) });
    case 'section': {
      const all = listOf(block.fields).flatMap<Part>((field) => fitText(field, Math.min(most, LIMITS.field)) ?? []);
      const fields = all.length > 0 ? capTexts(all, LIMITS.fields) : undefined;
      const text = fitText(block.text, Math.min(most, LIMITS.text));
      const accessory = isPlainObject(block.accessory) ? fitElement(block.accessory) : undefined;
      return text || fields ? definedOnly({ ...block, text, fields, accessory }) : undefined;
    }
    case 'context':
    case 'actions': {
      const all = partsOf(block.elements).flatMap<Part>((element) => fitElement(element) ?? []);
      const capped =
        block.type === 'context' ? capTexts(all, LIMITS.contextElements) : all.slice(0, LIMITS.actionElements);
      return all.length > 0 ? { ...block, elements: withUniqueIds(capped, 'action_id') } : undefined;
    }
    case 'markdown': {
      const text = printable(String(block.text ?? ''));
      return text.trim() ? { ...block, text: clipLines(text, most) } : undefined;
    }
    case 'image':
      return fitElement(block);
    default:
      return block;
  }
}

function fitElement(given: Part): Part | undefined {
  if (given.type === 'mrkdwn' || given.type === 'plain_text') return fitText(given, LIMITS.text);
  const element = definedOnly<Part>({
    ...given,
    action_id: fitString(given.action_id, LIMITS.id),
    placeholder: fitPlain(given.placeholder, LIMITS.placeholder),
  });
  if (element.type === 'image') {
    if (!element.slack_file && !isUrl(element.image_url)) return undefined;
    const alt_text = fitString(element.alt_text, LIMITS.altText) ?? 'image';
    return definedOnly({ ...element, alt_text, title: fitPlain(element.title, LIMITS.altText) });
  }
  if (element.type === 'button') {
    // A URL that is cut leads nowhere, so its button goes whole.
    if (element.url !== undefined && !isUrl(element.url)) return undefined;
    const text = fitPlain(element.text, LIMITS.label);
    return having('text', { ...element, text, value: fitString(element.value, LIMITS.value) });
  }
  if (!Array.isArray(element.options)) return element;
  const options = partsOf(element.options).flatMap((option) => fitOption(option) ?? []);
  const initial_option = isPlainObject(element.initial_option) ? fitOption(element.initial_option) : undefined;
  if (options.length === 0) return undefined;
  return definedOnly({ ...element, options: options.slice(0, LIMITS.options), initial_option });
}

function fitOption(option: Part): Part | undefined {
  const text = fitText(option.text, LIMITS.label, 'plain_text');
  return text && { ...option, text, value: fitString(option.value, LIMITS.label) ?? text.text };
}

function fitText(given: unknown, max: number, kind = 'mrkdwn'): Part | undefined {
  const object: Part = isPlainObject(given) ? given : { type: kind, text: given };
  const text = printable(String(object.text ?? ''));
  if (!text.trim()) return undefined;
  return object.type === 'mrkdwn'
    ? { ...object, text: clipLines(text, max), verbatim: object.verbatim ?? true }
    : { ...object, text: clip(text, max) };
}

function fitPlain(given: unknown, max: number): Part | undefined {
  const isPlain = isPlainObject(given) && given.type === 'plain_text';
  return fitText(isPlainObject(given) && !isPlain ? given.text : given, max, 'plain_text');
}

function fitString(given: unknown, max: number): string | undefined {
  return clip(printable(String(given ?? '')), max) || undefined;
}

function capTexts(parts: Part[], max: number): Part[] {
  return parts.length <= max ? parts : [...parts.slice(0, max - 1), { ...mrkdwn(andMore(parts.length - max + 1)) }];
}

function withUniqueIds(parts: readonly Part[], key: string): Part[] {
  const taken = new Set<string>();
  return parts.map((part) => {
    const wanted = fitString(part[key], LIMITS.id);
    let id = wanted;
    for (let copy = 2; id && taken.has(id); copy++) id = `${clip(wanted ?? '', LIMITS.id - 4)}-${copy}`;
    if (id) taken.add(id);
    return definedOnly({ ...part, [key]: id });
  });
}

function isUrl(value: unknown): boolean {
  return typeof value === 'string' && value.length <= LIMITS.url && URL.canParse(value) && printable(value) === value;
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value.flat(Infinity).filter(Boolean) : [];
}

function partsOf(value: unknown): Part[] {
  return listOf(value).filter(isPlainObject);
}

function having(key: string, part: Part): Part | undefined {
  return part[key] ? definedOnly(part) : undefined;
}
