import type * as Slack from '@slack/types';
import { PwlabsError } from '../../shared/errors.js';
import { mrkdwn, plain, section } from '../blocks/blocks.js';
import { markdownTable } from '../blocks/markdown.js';
import type { SlackBlock } from '../types.js';
import { flatten, type SlackNode } from './runtime.js';

interface Parent {
  children?: SlackNode;
}

interface BlockProps extends Parent {
  block_id?: string | undefined;
}

interface SectionProps extends BlockProps {
  fields?: readonly (string | Slack.TextObject)[] | undefined;
  accessory?: SlackNode;
}

interface ButtonProps extends Parent {
  url?: string | undefined;
  style?: 'primary' | 'danger' | undefined;
  action_id?: string | undefined;
  value?: string | undefined;
}

interface StaticSelectProps {
  placeholder?: string | undefined;
  options: readonly (string | { text: string; value: string } | Slack.PlainTextOption)[];
  action_id?: string | undefined;
}

interface ImageProps {
  src: string;
  alt: string;
  title?: string | undefined;
  block_id?: string | undefined;
}

interface Cell {
  isHead: boolean;
  text: string;
}

/** Its children as one flat array of blocks. Loose text becomes a section. */
export function Blocks({ children }: Parent): SlackBlock[] {
  // `{items.length && <Section />}` leaves a 0 behind.
  const runs = runsOf(children).filter((run) => typeof run === 'object' || !/^0+$/.test(run));
  return runs.map((run) => (typeof run === 'string' ? section(run) : (run as SlackBlock)));
}

export function Header({ children, ...rest }: BlockProps): Slack.HeaderBlock {
  return { type: 'header', text: plain(textIn('Header', children)), ...rest };
}

export function Section({ children, fields, accessory, ...rest }: SectionProps): Slack.SectionBlock {
  const text = textIn('Section', children);
  const [element] = objectsIn<Slack.SectionBlockAccessory>(accessory);
  return {
    type: 'section',
    ...(text && { text: mrkdwn(text) }),
    ...(fields && { fields: fields.map((field) => (typeof field === 'string' ? mrkdwn(field) : field)) }),
    ...(element && { accessory: element }),
    ...rest,
  };
}

export function Divider(props: Pick<BlockProps, 'block_id'>): Slack.DividerBlock {
  return { type: 'divider', ...props };
}

export function Context({ children, ...rest }: BlockProps): Slack.ContextBlock {
  const elements = runsOf(children).map((run) => (typeof run === 'string' ? mrkdwn(run) : run));
  return { type: 'context', elements: elements as Slack.ContextBlockElement[], ...rest };
}

export function Actions({ children, ...rest }: BlockProps): Slack.ActionsBlock {
  return { type: 'actions', elements: objectsIn(children), ...rest };
}

export function Button({ children, ...rest }: ButtonProps): Slack.Button {
  return { type: 'button', text: plain(textIn('Button', children)), ...rest };
}

export function StaticSelect({ placeholder, options, ...rest }: StaticSelectProps): Slack.StaticSelect {
  return {
    type: 'static_select',
    ...(placeholder && { placeholder: plain(placeholder) }),
    options: options
      .map((option) => (typeof option === 'string' ? { text: option, value: option } : option))
      .map(({ text, ...option }) => ({ text: typeof text === 'string' ? plain(text) : text, ...option })),
    ...rest,
  };
}

export function Image({ src, alt, title, ...rest }: ImageProps): Slack.ImageBlock {
  return { type: 'image', image_url: src, alt_text: alt, ...(title && { title: plain(title) }), ...rest };
}

export function Markdown({ children, ...rest }: BlockProps): Slack.MarkdownBlock {
  return { type: 'markdown', text: textIn('Markdown', children), ...rest };
}

/** A GFM table. It must have a head, so one whose first row has no `Th` gets an empty one. */
export function Table({ children, ...rest }: BlockProps): Slack.MarkdownBlock {
  const rows = objectsIn<{ cells: Cell[] }>(children).map(({ cells }) => cells);
  const texts = rows.map((cells) => cells.map(({ text }) => text));
  const head = rows[0]?.some(({ isHead }) => isHead) ? texts.shift() : undefined;
  return { type: 'markdown', text: rows.length > 0 ? markdownTable(head ?? [], texts) : '', ...rest };
}

export function Tr({ children }: Parent): { cells: Cell[] } {
  return { cells: objectsIn(children) };
}

export function Th({ children }: Parent): Cell {
  return { isHead: true, text: textIn('Th', children) };
}

export function Td({ children }: Parent): Cell {
  return { isHead: false, text: textIn('Td', children) };
}

/** The children, with each stretch of text, such as `Passed: {n}`, joined into one string. */
function runsOf(children: SlackNode): (object | string)[] {
  const runs: (object | string)[] = [];
  for (const child of flatten(children)) {
    if (typeof child === 'object') runs.push(child);
    else if (typeof runs.at(-1) === 'string') runs.push(`${runs.pop()}${child}`);
    else runs.push(String(child));
  }
  return runs.filter((run) => typeof run === 'object' || run.trim());
}

function textIn(component: string, children: SlackNode): string {
  const parts = flatten(children);
  if (parts.some((part) => typeof part === 'object')) {
    throw new PwlabsError(`<${component}> holds an object, and takes only text and numbers.`, {
      cure: 'Turn the value into a string, or move the component out of it.',
    });
  }
  return parts.join('');
}

function objectsIn<T>(children: SlackNode): T[] {
  return flatten(children).filter((child) => typeof child === 'object') as T[];
}
