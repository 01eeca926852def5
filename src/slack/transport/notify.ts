import path from 'node:path';
import { redact } from '../../contract/secrets.js';
import { messageOf } from '../../shared/errors.js';
import { writeFileAtomic } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { say, warn } from '../../shared/terminal.js';
import type { SlackOptions } from '../schema.js';
import type { Message, Report, SlackRunResult } from '../types.js';
import { hasTarget, targetOf } from './target.js';

/** For the template, the message and its thread together. It leaves room within 30 s to start up and to save. */
const TIME_LIMIT_MS = 25_000;
/** An interrupted run is soon killed, and still has its containers to remove. */
const INTERRUPTED_TIME_LIMIT_MS = 5000;

export interface Folders {
  /** What a template's path is relative to. */
  dir: string;
  /** Where the payload is saved if it cannot be sent. */
  outputDir: string;
}

/** Posts a run's report, if the options want it posted. It never throws. */
export async function notify(report: Report, slack: SlackOptions, { dir, outputDir }: Folders): Promise<void> {
  const { status, shard } = report.result;
  if (slack.when === 'never') return;
  if (shard && !slack.sendFromShards) {
    say('a shard posts nothing to Slack; `pwlabs slack send` posts once for them all.');
  } else if (isWanted(slack, status)) {
    const compose = async (): Promise<Message> =>
      (await import('../message/compose.js')).composeMessage(report, slack, dir);
    await send(compose, slack, outputDir, status === 'interrupted' ? INTERRUPTED_TIME_LIMIT_MS : TIME_LIMIT_MS);
  }
}

export function isWanted({ when }: SlackOptions, status: SlackRunResult['status']): boolean {
  return when !== 'never' && (when !== 'on-failure' || status !== 'passed');
}

/** Sends a message and says how that went. Resolves to false where it failed, but not where there is no target. */
export async function send(
  compose: () => Promise<Message>,
  slack: SlackOptions,
  outputDir: string,
  limitMs = TIME_LIMIT_MS,
): Promise<boolean> {
  const deadline = performance.now() + limitMs;
  if (!hasTarget(slack)) {
    say('nothing was posted to Slack: neither a webhook nor a token is set.');
    return true;
  }
  let message: Message | undefined;
  try {
    message = await compose();
    const { deliver } = await import('./deliver.js');
    await deliver(targetOf(slack), message, deadline);
    say('posted to Slack.');
    return true;
  } catch (error) {
    const reason = redact(messageOf(error), [slack.send?.webhook, slack.send?.token]);
    warn(`could not post to Slack: ${reason}${message ? `\n  ${save(message, outputDir)}` : ''}`);
    return false;
  }
}

function save({ payload }: Message, outputDir: string): string {
  const file = path.join(outputDir, 'slack-payload.json');
  try {
    writeFileAtomic(file, `${JSON.stringify(payload, null, 2)}\n`);
    return `The payload is in ${displayPath(file)}.`;
  } catch (error) {
    return `Nor could its payload be saved: ${messageOf(error)}`;
  }
}
