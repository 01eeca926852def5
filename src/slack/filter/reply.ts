import { section } from '../blocks/blocks.js';
import { fitBlocks } from '../blocks/fit.js';
import { STATUSES } from '../results/rows.js';
import type { SlackBlock, SlackStatus } from '../types.js';
import { FILTER_ACTION, isBlockOfGroup } from './ids.js';

/** What is read of Slack's `block_actions` payload. */
export interface Interaction {
  type?: string;
  response_url?: string;
  actions?: { action_id?: string; selected_option?: { value?: string } }[];
  message?: { blocks?: SlackBlock[] };
}

/** The tests of the chosen status, for the chooser's eyes alone. Any other action needs no more than its 200. */
export function replyTo({ type, actions, message }: Interaction): object | undefined {
  if (type !== 'block_actions' || !Array.isArray(actions)) return undefined;
  const status = actions.find((action) => action?.action_id === FILTER_ACTION)?.selected_option?.value;
  if (!status || !Object.hasOwn(STATUSES, status)) return undefined;

  const { label } = STATUSES[status as SlackStatus];
  const blocks = fitBlocks(message?.blocks ?? []).filter((block) => isBlockOfGroup(block.block_id, status));
  return {
    response_type: 'ephemeral',
    replace_original: false,
    text: `Tests with the status "${label}"`,
    blocks: blocks.length > 0 ? blocks : [section(`This message lists no test with the status "${label}".`)],
  };
}
