import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { defaultExport, loadModule } from '../../shared/code/load-module.js';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { displayPath, normalizePattern } from '../../shared/system/paths.js';
import { warn } from '../../shared/terminal.js';
import { formatDuration } from '../../shared/text.js';
import { isPlainObject } from '../../shared/values.js';
import { fitBlocks } from '../blocks/fit.js';
import { LIMITS } from '../blocks/limits.js';
import { clip, code, escapeText, firstLine } from '../blocks/text.js';
import { flatten } from '../jsx/runtime.js';
import { rowsOf } from '../results/rows.js';
import type { SlackOptions } from '../schema.js';
import { BaseTemplate } from '../templates/base.js';
import { headline, headlineIn, tally } from '../templates/summary.js';
import { WithOptionsTemplate } from '../templates/with-options.js';
import { WithTableTemplate } from '../templates/with-table.js';
import type { Message, Report, SlackBlock, SlackTemplate, SlackTemplateOptions } from '../types.js';
import { type RunMasking, runMasking } from './mask.js';
import { disarm, scrubReport } from './sanitize.js';
import { threadOf } from './thread.js';

const BUILT_IN = new Map<string, SlackTemplate>([
  ['base', BaseTemplate],
  ['options', WithOptionsTemplate],
  ['table', WithTableTemplate],
]);
const TEMPLATE_TIMEOUT_MS = 10_000;

/** Makes a run's message. `dir` is the folder that a template's path is relative to. */
export async function composeMessage(observed: Report, slack: SlackOptions, dir: string): Promise<Message> {
  const { send, when, sendFromShards, thread, template, ...given } = slack;
  const masking = runMasking(slack);
  const report = scrubReport(observed, masking);
  const options = { ...given, env: masking.env };

  let blocks: SlackBlock[];
  try {
    blocks = await render(loadTemplate(template, dir), report, options, masking);
  } catch (error) {
    warn(`the Slack template failed, so the base template is used: ${masking.scrubText(messageOf(error))}`);
    blocks = await render(BaseTemplate, report, options, masking);
  }
  const payload = { text: fallbackText(report, options, blocks), blocks };
  return thread ? { payload, thread: threadOf(report) } : { payload };
}

export function loadTemplate(template: SlackOptions['template'], dir: string): SlackTemplate {
  if (typeof template === 'function') return template;
  const builtIn = BUILT_IN.get(template || 'options');
  if (builtIn) return builtIn;
  const file = path.resolve(dir, normalizePattern(template ?? ''));
  const exported = defaultExport(loadModule(file));
  if (typeof exported === 'function') return exported as SlackTemplate;
  throw new PwlabsError(`${displayPath(file)} does not export a template.`, {
    cure: 'End it with: export default (result, testCases, options) => blocks',
  });
}

async function render(
  template: SlackTemplate,
  report: Report,
  options: SlackTemplateOptions,
  masking: RunMasking,
): Promise<SlackBlock[]> {
  const settled = new AbortController();
  const timeout = sleep(TEMPLATE_TIMEOUT_MS, undefined, { signal: settled.signal }).then(() => {
    throw new Error(`it gave no answer in ${formatDuration(TEMPLATE_TIMEOUT_MS)}.`);
  });
  // A copy, so that a template which sorts or empties the list spoils nothing for the rest of the message.
  const answer = (async () => template(report.result, [...report.testCases], options))();
  const given = flatten(await Promise.race([answer, timeout]).finally(() => settled.abort())).filter(Boolean);
  if (!given.every((block) => isPlainObject(block) && typeof block.type === 'string')) {
    throw new Error('it must return an array of blocks, each with a type.');
  }
  const blocks = fitBlocks(disarm(given as SlackBlock[], report, masking));
  if (blocks.length === 0) throw new Error('it returned no blocks.');
  return blocks;
}

function fallbackText(report: Report, options: SlackTemplateOptions, blocks: readonly SlackBlock[]): string {
  const [cause] = report.result.errors ?? [];
  const parts = [
    escapeText(headlineIn(blocks, report.result) ?? headline(report.result, options)),
    tally(rowsOf(report)),
  ];
  // There is no `verbatim` here, so the cause is put as code.
  return clip([...parts, ...(cause ? [code(firstLine(cause), 300)] : [])].join('. '), LIMITS.fallback);
}
