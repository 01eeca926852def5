import path from 'node:path';
import type { Arguments } from '../../contract/run.js';
import { optionValue } from '../../playwright/launch/arguments.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { shellQuote } from '../../shared/system/shell.js';
import { paint, print, say, warn } from '../../shared/terminal.js';
import { count, listOf } from '../../shared/text.js';
import { excludedFlakeRate, type TestVerdict } from '../verdicts/verdict.js';

const QUARANTINE_DAYS = 14;
/** From the least to the most pressing, which a terminal then shows last. */
const STYLES = { stable: 'green', skipped: 'dim', 'not-run': 'yellow', flaky: 'yellow', broken: 'red' } as const;
const ORDER = Object.keys(STYLES);

/** What it takes to tell a person how to run a test again, and how to quarantine it. */
export interface Context {
  root: string;
  /** The folder of the pwlabs config. */
  dir: string;
  repeatEach: number;
  /** The options that name this run's configs. */
  options: string[];
  /** Whether a test of this spec cannot be run alone. */
  isOrdered(file: string): boolean;
}

/** The options that a command needs in order to find the same configs as this one. */
export function configOptions(args: Arguments): string[] {
  const given = ['--config', '--tsconfig', '--browser'].map((name) => [name, optionValue(args, name)]);
  return [['--pwlabs-config', process.env.PWLABS_CONFIG], ...given].flatMap(([name, value]) =>
    value ? `${name}=${value}` : [],
  );
}

/** Prints how each test did, and then how the burn-in did. */
export function printVerdicts(headline: string, tests: readonly TestVerdict[], context: Context): void {
  if (tests.length > 0) print(['', ...verdictLines(tests, context), ''].join('\n'));
  say(`burn-in ${headline}.`);
  const confidence = confidenceOf(tests, context.repeatEach);
  if (confidence) print(`  ${confidence}`);
}

export function printLeftOut(tests: readonly TestVerdict[]): void {
  if (tests.length === 0) return;
  warn(`your own filters, or a condition in the spec, left out ${listOf(tests.map(nameOf), 10)}.`);
}

/** One row for each test, with what to do about each failure. */
function verdictLines(tests: readonly TestVerdict[], context: Context): string[] {
  return byUrgency(tests).flatMap((test) => {
    const row = `  ${paint(STYLES[test.verdict], wordFor(test).padEnd(7))}  ${nameOf(test)}${test.runs > 0 ? ` (${tallyOf(test)})` : ''}`;
    if (test.failures === 0) return row;
    const isNewFlake = test.verdict === 'flaky' && test.tolerated !== 'quarantined';
    const advice = [
      test.firstError,
      `reproduce: ${reproduceCommand(test, context)}`,
      ...(isNewFlake ? [`quarantine: ${quarantineEntry(test, context)}`] : []),
    ];
    return [row, ...advice.map((line) => `           ${line}`)];
  });
}

export function byUrgency(tests: readonly TestVerdict[]): TestVerdict[] {
  return tests.toSorted((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict));
}

/** Such as "5 tests: 3 stable, 1 flaky, 1 broken". */
export function totalsOf(tests: readonly TestVerdict[]): string {
  const parts = ORDER.flatMap((verdict) => {
    const some = tests.filter((test) => test.verdict === verdict);
    return some[0] ? `${some.length} ${wordFor(some[0])}` : [];
  });
  return parts.length > 0 ? `${count(tests.length, 'test')}: ${parts.join(', ')}` : 'no test ran';
}

/** What the passes rule out; undefined where no test passed all the runs that were asked for. */
export function confidenceOf(tests: readonly TestVerdict[], repeatEach: number): string | undefined {
  if (!tests.some(({ verdict, runs }) => verdict === 'stable' && runs >= repeatEach)) return undefined;
  const rate = Number((100 * excludedFlakeRate(repeatEach)).toPrecision(2));
  return `${count(repeatEach, 'clean run excludes', 'clean runs exclude')} only flake rates above ${rate}%, at 95% confidence.`;
}

export function wordFor({ verdict }: TestVerdict): string {
  return verdict.replace('-', ' ');
}

export function nameOf({ project, file, titlePath }: TestVerdict): string {
  return [...(project ? [`[${project}]`] : []), file, ...titlePath].join(' › ');
}

export function tallyOf({ runs, failures, tolerated }: TestVerdict): string {
  if (failures === 0) return `${runs} of ${runs} passed`;
  return `${failures} of ${runs} failed${tolerated ? `; tolerated: ${tolerated}` : ''}`;
}

export function reproduceCommand({ file, line, project }: TestVerdict, context: Context): string {
  const relative = displayPath(path.join(context.root, file)).replace(/^(\.\.\/)+/, '');
  // A filter is an expression over the whole path, so `a.spec.ts` alone would match `data.spec.ts`.
  const filter = (relative.includes('/') ? relative : `/${relative}`).replace(/^-|[\\^$*+?()[\]{}|]/g, '\\$&');
  const words = [
    line === undefined || context.isOrdered(path.join(context.root, file)) ? filter : `${filter}:${line}`,
    ...context.options,
    ...(project ? [`--project=${project}`] : []),
    `--repeat-each=${context.repeatEach}`,
    '--retries=0',
  ];
  return `npx pwlabs test ${words.map((word) => shellQuote(word)).join(' ')}`;
}

/** As JSON, which a TypeScript, JSON or YAML config all take. */
function quarantineEntry(test: TestVerdict, { root, dir }: Context): string {
  const entry = {
    file: relativePosix(dir, path.join(root, test.file)),
    title: test.titlePath.join(' › '),
    reason: `flaky in burn-in: ${test.failures} of ${test.runs} failed`,
    until: new Date(Date.now() + QUARANTINE_DAYS * 24 * 60 * 60 * 1000).toISOString().slice(0, 10),
  };
  return JSON.stringify(entry, null, 1).replace(/\n */g, ' ');
}
