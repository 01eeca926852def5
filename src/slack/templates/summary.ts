// The parts of a message that speak of the run as a whole.

import type { HeaderBlock } from '@slack/types';
import type { BurnInOutcome } from '../../contract/notes.js';
import { notTested, type Verdict } from '../../contract/verdicts.js';
import type { SummaryLine } from '../../playwright/reporting/summary.js';
import { count, formatDuration } from '../../shared/text.js';
import { context, isLinkable, plain, section } from '../blocks/blocks.js';
import { LIMITS } from '../blocks/limits.js';
import { andMore, clip, code, codeBlock, escapeText, oneLine } from '../blocks/text.js';
import type { Masking } from '../message/mask.js';
import { type Row, STATUSES } from '../results/rows.js';
import type { BaseTemplateOptions, SlackBlock, SlackRunResult } from '../types.js';

const LINES: SummaryLine[] = ['passed', 'failed', 'interrupted', 'flaky', 'skipped', 'didNotRun'];
const VERDICTS: (Verdict | 'fragile')[] = ['stable', 'fragile', 'flaky', 'broken', 'skipped', 'not-run'];
const ENDINGS = { passed: 'passed', failed: 'failed', timedout: 'timed out', interrupted: 'was interrupted' };
const MAX_CAUSES = 3;
const MAX_FRAGILE = 5;

/** Such as "❌ Shop: run failed". */
export function headline(result: SlackRunResult, options: BaseTemplateOptions): string {
  const { status, burnIn, shard } = result;
  const untested = status === 'passed' ? (burnIn?.funnel?.untested ?? burnIn?.funnel?.untraced ?? 0) : 0;
  const mark = untested > 0 ? '⚠️' : status === 'passed' ? '✅' : '❌';
  const ending = ENDINGS[status] + (untested > 0 ? `, but ${notTested(untested)}` : '');
  const what = `${burnIn ? 'burn-in' : 'run'} ${ending}${shard ? ` (shard ${shard})` : ''}`;
  // A header is cut at its end, so a long name has to give way.
  return `${mark} ${clip(projectNameOf(options), LIMITS.header - `${mark} : ${what}`.length)}: ${what}`;
}

/** The headline that some blocks show, where a built-in template was given a name that the options do not have. */
export function headlineIn(blocks: readonly SlackBlock[], result: SlackRunResult): string | undefined {
  const [before = '', after = ''] = headline(result, { projectName: '*' }).split('*');
  return blocks
    .flatMap((block) => (block.type === 'header' ? (block as HeaderBlock).text.text : []))
    .find((text) => text.startsWith(before) && text.endsWith(after));
}

export function header(result: SlackRunResult, options: BaseTemplateOptions): SlackBlock {
  return { type: 'header', text: plain(headline(result, options)) };
}

/** The counts of Playwright's own summary: "5 passed · 3 failed (1 timed out, 1 quarantined)". */
export function tally(rows: readonly Row[]): string {
  const parts = LINES.flatMap((line) => {
    const counted = rows.filter((row) => row.line === line);
    const apart = (['timedOut', 'quarantined'] as const).flatMap((status) =>
      amountOf(counted.filter((row) => row.status === status).length, STATUSES[status].label),
    );
    const note = apart.length > 0 ? ` (${apart.join(', ')})` : '';
    return amountOf(counted.length, STATUSES[line].label).map((amount) => amount + note);
  });
  return parts.join(' · ') || 'No tests ran';
}

export function totals(result: SlackRunResult, rows: readonly Row[], { withStart = false } = {}): SlackBlock {
  const facts = [`*Total:* ${rows.length.toLocaleString('en-US')}`, `*Duration:* ${formatDuration(result.duration)}`];
  if (withStart) facts.push(`*Started:* ${utc(result.startTime)}`);
  return section(`${facts.join('  ·  ')}\n${tally(rows)}`);
}

/** What went wrong outside any test, and what a burn-in found. */
export function findings({ errors = [], burnIn }: SlackRunResult, { scrubError }: Masking): SlackBlock[] {
  const causes = errors.slice(0, MAX_CAUSES).map((error) => codeBlock(scrubError(error), 900));
  if (errors.length > MAX_CAUSES) causes.push(andMore(errors.length - MAX_CAUSES));
  const texts = [
    causes.length > 0 ? ['*Cause*', ...causes] : [],
    burnIn ? burnInLines(burnIn) : [],
    ...fragileTexts(burnIn?.tests ?? [], scrubError),
  ];
  return texts.filter((lines) => lines.length > 0).map((lines) => section(lines.join('\n')));
}

/** The closing line: whose run it was, when it ended, and where to find it. */
export function footer({ startTime, duration, ci = {} }: SlackRunResult, options: BaseTemplateOptions): SlackBlock[] {
  const { branch, commit, commitUrl, url } = ci;
  const link = (address: string, label: string): string => `<${escapeText(address).replaceAll('|', '%7C')}|${label}>`;
  const shortCommit = commit && code(commit.slice(0, 7), 40);
  const facts = [
    escapeText(projectNameOf(options)),
    utc(new Date(startTime.getTime() + duration)),
    branch && `Branch ${code(branch, 200)}`,
    shortCommit && `Commit ${isLinkable(commitUrl) ? link(commitUrl, shortCommit) : shortCommit}`,
    isLinkable(url) && link(url, 'CI run'),
  ];
  return [context(facts.filter(Boolean).join('  ·  '))];
}

function projectNameOf({ projectName }: BaseTemplateOptions): string {
  return clip(oneLine(projectName ?? '') || 'Playwright', 100);
}

function utc(time: Date): string {
  return `${time.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}

function burnInLines({ funnel, tests }: Partial<BurnInOutcome>): string[] {
  if (!funnel || !tests) return [];
  const { changed, skipped, untraced, affected, selected } = funnel;
  const files = `${count(changed, 'changed file')} (${skipped} skipped, ${untraced} untraced)`;
  const verdicts = VERDICTS.flatMap((verdict) =>
    amountOf(
      tests.filter((test) => (test.fragile ? 'fragile' : test.verdict) === verdict).length,
      verdict.replace('-', ' '),
    ),
  );
  return [
    `*Burn-in:* ${files} → ${count(affected, 'affected spec')} → ${selected} selected`,
    `*Verdicts:* ${verdicts.join(' · ') || 'none'}`,
  ];
}

function fragileTexts(tests: BurnInOutcome['tests'], scrub: Masking['scrubError']): string[][] {
  const text = (words: string, max: number): string => clip(escapeText(oneLine(scrub(words))), max);
  const texts = tests.flatMap(({ project, file, title, tolerated, fragile }) => {
    if (!fragile) return [];
    const { cause, when, at, cure, replay } = fragile;
    const name = [project && `[${project}]`, file, title].filter(Boolean).join(' › ');
    return [
      [
        `⚠️ *Fragile${tolerated ? ', in quarantine' : ''}:* ${code(scrub(name), 300)}`,
        `${cause}: it fails${at ? ` at ${code(scrub(at), 200)}` : ''} when ${text(when, 400)}. ${text(cure, 200)}`,
        codeBlock(scrub(replay), 900),
      ],
    ];
  });
  return texts.length > MAX_FRAGILE ? [...texts.slice(0, MAX_FRAGILE), [andMore(texts.length - MAX_FRAGILE)]] : texts;
}

function amountOf(amount: number, label: string): string[] {
  return amount > 0 ? [count(amount, label.toLowerCase(), label.toLowerCase())] : [];
}
