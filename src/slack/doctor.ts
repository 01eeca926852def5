import type { Check } from '../contract/check.js';
import type { Project } from '../contract/run.js';
import { messageOf } from '../shared/errors.js';
import { isLinkable } from './blocks/blocks.js';
import { loadTemplate } from './message/compose.js';
import type { SlackOptions } from './schema.js';
import { hasTarget, targetOf } from './transport/target.js';

type Finding = Omit<Check, 'name'>;

/** Checks the Slack settings. It sends nothing, so it cannot tell whether Slack accepts the webhook or the token. */
export async function checkSlack({ config: { slack }, dir }: Project): Promise<Check[]> {
  if (!slack) return [];
  const findings = [() => [checkTarget(slack)], () => checkMessage(slack, dir)].flatMap((check): Finding[] => {
    try {
      return check();
    } catch (error) {
      const [finding = '', ...cure] = messageOf(error).split(/\n\s*/);
      return [{ status: 'fail', finding, cure: cure.join(' ') }];
    }
  });
  return findings.map((finding) => ({ name: 'Slack', ...finding }));
}

function checkTarget(slack: SlackOptions): Finding {
  if (slack.when === 'never') return { status: 'ok', finding: 'turned off by slack.when' };
  if (!hasTarget(slack)) {
    const cure = 'That is usual on a laptop. In CI, set the variable that slack.send reads.';
    return { status: 'warn', finding: 'neither a webhook nor a token is set, so nothing is posted', cure };
  }
  const target = targetOf(slack);
  if (!('webhook' in target)) return { status: 'ok', finding: `a bot posts to ${target.channel} (not tried)` };
  if (!slack.thread) return { status: 'ok', finding: `a webhook at ${new URL(target.webhook).host} (not tried)` };
  return {
    status: 'warn',
    finding: 'slack.thread is set, but a webhook cannot post into a thread',
    cure: 'Give slack.send a token and a channel.',
  };
}

function checkMessage({ template, reportUrl }: SlackOptions, dir: string): Finding[] {
  loadTemplate(template, dir);
  if (!reportUrl || isLinkable(reportUrl)) return [];
  const cure = 'Give a whole address, which starts with https://.';
  return [{ status: 'warn', finding: 'slack.reportUrl is not a URL, so there is no report button', cure }];
}
