import { count } from '../../shared/text.js';
import type { ShardedSelection } from '../plan/shard.js';
import { funnelOf } from './funnel.js';
import type { Row } from './rows.js';
import { byUrgency, type Context, confidenceOf, countsInWords, nameOf, reproduceCommand, wordFor } from './verdicts.js';

/** GitHub drops a summary of over 1 MB whole. */
const MOST_ROWS = 300;

export interface Result {
  headline: string;
  /** False where a signal, a limit or the death of Playwright cut the burn-in short. */
  finished: boolean;
  selection: ShardedSelection;
  tests: Row[];
  /** What was not tried, and why. */
  gaps: string[];
}

/** A job summary for GitHub. */
export function summaryOf({ headline, selection, tests, gaps }: Result, context: Context): string {
  const funnel = funnelOf(selection);
  const rows = byUrgency(tests)
    .reverse()
    .map((test) => [
      wordFor(test),
      plain(nameOf(test)),
      countsInWords(test),
      plain(test.firstError ?? ''),
      test.failures > 0 ? `<code>${plain(reproduceCommand(test, context))}</code>` : '',
    ]);
  const fragile = tests.flatMap((test) => {
    if (!test.fragile) return [];
    const { cause, when, at, error, cure, replay } = test.fragile;
    const texts = [nameOf(test), `${cause}: ${when}`, [at, error].filter(Boolean).join(': '), cure];
    return [[...texts.map(plain), `<code>${plain(replay)}</code>`]];
  });
  const sections = [
    `### Burn-in: ${plain(headline)}`,
    table(Object.keys(funnel), [Object.values(funnel).map(String)]),
    table(
      ['Untraced file'],
      selection.untraced.map((file) => [plain(file)]),
    ),
    table(['Verdict', 'Test', 'Runs', 'First error', 'Reproduce'], rows),
    table(['Fragile test', 'Fails when', 'Where', 'Usual cure', 'Replay'], fragile),
    ...gaps.map((gap) => `Warning: ${plain(gap)}`),
    confidenceOf(tests, context.repeatEach),
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n\n`;
}

function table(head: string[], rows: string[][]): string {
  if (rows.length === 0) return '';
  const lines = [head, head.map(() => '---'), ...rows.slice(0, MOST_ROWS)].map((cells) => `| ${cells.join(' | ')} |`);
  return lines.join('\n') + (rows.length > MOST_ROWS ? `\n\nAnd ${count(rows.length - MOST_ROWS, 'more row')}.` : '');
}

function plain(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~$]/g, '\\$&').replace(/\s+/g, ' ');
}
