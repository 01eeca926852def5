import type { ActionsBlock, Button, MrkdwnElement, PlainTextElement, SectionBlock } from '@slack/types';
import type { SlackBlock } from '../types.js';
import { LIMITS } from './limits.js';
import { isHttpUrl } from './text.js';

export function plain(text: string): PlainTextElement {
  return { type: 'plain_text', text, emoji: true };
}

/** `verbatim` keeps Slack from turning a bare `@here` into a mention, or a bare address into a link. */
export function mrkdwn(text: string): MrkdwnElement {
  return { type: 'mrkdwn', text, verbatim: true };
}

export function section(text: string, id?: string): SectionBlock {
  return { type: 'section', text: mrkdwn(text), ...(id && { block_id: id }) };
}

export function context(text: string): SlackBlock {
  return { type: 'context', elements: [mrkdwn(text)] };
}

/** An actions block, or none where there is nothing to put in one. */
export function actions(elements: ActionsBlock['elements']): ActionsBlock[] {
  return elements.length > 0 ? [{ type: 'actions', elements }] : [];
}

/** The button, or none where there is no URL that Slack would take. */
export function reportButton(url: string | undefined): Button[] {
  if (!isLinkable(url)) return [];
  return [{ type: 'button', action_id: 'open_report', text: plain('View Full Report'), url, style: 'primary' }];
}

export function isLinkable(url: string | undefined): url is string {
  return isHttpUrl(url) && url.length <= LIMITS.url;
}
