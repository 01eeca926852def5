import path from 'node:path';
import type { Fragility } from '../../contract/provocation.js';
import type { Arguments } from '../../contract/run.js';
import type { TestRecord } from '../../contract/tests.js';
import type { Tally } from '../../contract/verdicts.js';
import { optionOf } from '../../playwright/launch/arguments.js';
import { filterFor, surroundingsOf, testCommand } from '../../playwright/launch/test-command.js';
import { relativePosix } from '../../shared/system/paths.js';
import { paint, print, say, warn } from '../../shared/terminal.js';
import { count, listOf } from '../../shared/text.js';
import { type Row, rowOf } from './rows.js';

const CONFIDENCE = 0.95;
const QUARANTINE_DAYS = 14;
/** From the least to the most pressing, which a terminal then shows last. */
const STYLES = {
  stable: 'green',
  skipped: 'dim',
  'not run': 'yellow',
  fragile: 'yellow',
  flaky: 'yellow',
  broken: 'red',
} as const;
const ORDER = Object.keys(STYLES);

/** What it takes to tell a person how to run a test again, and how to quarantine it. */
export interface Context {
  root: string;
  /** The folder of the pwlabs config. */
  dir: string;
  repeatEach: number;
  provokes: boolean;
  /** The arguments for Playwright. */
  args: Arguments;
  /** Whether a test of this spec cannot be run alone. */
  isOrdered(file: string): boolean;
  /** Those of the selection. */
  warnings: readonly string[];
}

/** Prints how each test did, and then how the burn-in did. */
export function printVerdicts(headline: string, tests: readonly Row[], context: Context): void {
  if (tests.length > 0) print(['', ...verdictLines(tests, context), ''].join('\n'));
  say(`burn-in ${headline}.`);
  const cut = tests.filter((test) => test.cut).length;
  if (cut > 0)
    print(`  The budget cut runs of ${count(cut, 'test')}, listed above. Raise it, or use more workers or shards.`);
  const confidence = confidenceOf(tests, context.repeatEach);
  if (confidence) print(`  ${confidence}`);
  if (confidence && !context.provokes)
    print('  To find rarer flakes, by upsetting timing and order on purpose, add --provoke.');
}

export function printLeftOut(tests: readonly TestRecord[], root: string): void {
  if (tests.length === 0) return;
  const names = tests.map((test) => nameOf(rowOf(test, { runs: 0, failures: 0, verdict: 'not-run' }, root)));
  warn(`your own filters, or a condition in the spec, left out ${listOf(names, 10)}.`);
}

/** One row for each test, with what to do about each failure. */
function verdictLines(tests: readonly Row[], context: Context): string[] {
  return byUrgency(tests).flatMap((test) => {
    const row = `  ${paint(STYLES[wordFor(test)], wordFor(test).padEnd(7))}  ${nameOf(test)}${countsInWords(test) && ` (${countsInWords(test)})`}`;
    if (test.failures === 0 && !test.fragile) return row;
    const isNewFlake = test.verdict !== 'broken' && test.tolerated !== 'quarantined';
    const advice = [
      ...(test.fragile
        ? fragileLines(test.fragile)
        : [test.firstError, `reproduce: ${reproduceCommand(test, context)}`]),
      ...(isNewFlake ? [`quarantine: ${quarantineEntry(test, context)}`] : []),
    ];
    return [row, ...advice.map((line) => `           ${line}`)];
  });
}

function fragileLines({ cause, when, at, error, cure, replay }: Fragility): string[] {
  return [
    `${cause}: it fails when ${when}`,
    [at, error].filter(Boolean).join(': '),
    `cure: ${cure}`,
    `replay: ${replay}`,
  ];
}

export function byUrgency(tests: readonly Row[]): Row[] {
  return tests.toSorted((a, b) => ORDER.indexOf(wordFor(a)) - ORDER.indexOf(wordFor(b)));
}

/** Such as "5 tests: 3 stable, 1 flaky, 1 broken". */
export function totalsOf(tests: readonly Row[]): string {
  const parts = ORDER.flatMap((word) => {
    const { length } = tests.filter((test) => wordFor(test) === word);
    return length > 0 ? `${length} ${word}` : [];
  });
  return parts.length > 0 ? `${count(tests.length, 'test')}: ${parts.join(', ')}` : 'no test ran';
}

/** What the passes rule out; undefined where no test passed all the runs that it was given. */
export function confidenceOf(tests: readonly Row[], repeatEach: number): string | undefined {
  const clean = tests.filter(({ verdict, runs, cut = 0 }) => verdict === 'stable' && runs + cut >= repeatEach);
  if (clean.length === 0) return undefined;
  const fewest = clean.reduce((least, { runs }) => Math.min(least, runs), repeatEach);
  // Above this flake rate, a test would hardly have passed so many runs in a row.
  const excludedRate = 1 - (1 - CONFIDENCE) ** (1 / fewest);
  const rate = Number((100 * excludedRate).toPrecision(2));
  return `${count(fewest, 'clean run excludes', 'clean runs exclude')} only flake rates above ${rate}%, at 95% confidence.`;
}

export function wordFor({ verdict, fragile }: Tally): keyof typeof STYLES {
  if (fragile) return 'fragile';
  return verdict === 'not-run' ? 'not run' : verdict;
}

export function nameOf({ project, file, titlePath }: Row): string {
  return [...(project ? [`[${project}]`] : []), file, ...titlePath].join(' › ');
}

export function countsInWords({ runs, failures, tolerated, cut, unfinished }: Tally): string {
  return [
    runs > 0 && (failures === 0 ? `${runs} of ${runs} passed` : `${failures} of ${runs} failed`),
    unfinished && `${count(unfinished, 'more run')} did not finish`,
    tolerated && `tolerated: ${tolerated}`,
    cut && `the budget had no time for ${count(cut, runs > 0 ? 'more run' : 'run')}`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** Such as "flaky: 1 of 3 failed". */
export function verdictInWords(test: Tally): string {
  const provoked = test.fragile && `under ${test.fragile.cause} it fails; replay: ${test.fragile.replay}`;
  return [wordFor(test), [countsInWords(test), provoked].filter(Boolean).join('; ')].filter(Boolean).join(': ');
}

export function reproduceCommand({ file, line, project }: Row, context: Context): string {
  const spec = path.join(context.root, file);
  const filter = filterFor(spec, context.isOrdered(spec) ? undefined : line);
  return testCommand([
    { values: [filter], words: [filter] },
    ...surroundingsOf(context.args, project),
    optionOf('--repeat-each', context.repeatEach),
    optionOf('--retries', 0),
  ]);
}

/** As JSON, which a TypeScript, JSON or YAML config all take. */
function quarantineEntry(test: Row, { root, dir }: Context): string {
  const entry = {
    file: relativePosix(dir, path.join(root, test.file)),
    title: test.titlePath.join(' › '),
    reason: test.fragile
      ? `fragile under ${test.fragile.cause}`
      : `flaky in burn-in: ${test.failures} of ${test.runs} failed`,
    until: new Date(Date.now() + QUARANTINE_DAYS * 24 * 60 * 60 * 1000).toISOString().slice(0, 10),
  };
  return JSON.stringify(entry, null, 1).replace(/\n */g, ' ');
}
