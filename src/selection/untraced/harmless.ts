import type { Change } from '../../git/changes.js';
import { testMatcherOf } from '../../playwright/layout/test-files.js';
import { contentOf } from '../../shared/system/files.js';
import type { Tie } from '../hits.js';
import type { Inputs } from '../inputs.js';
import { allTestFiles } from '../suite.js';
import { codeHits } from '../ties/code.js';
import { documentationFinder } from './documentation.js';

export const LEFT_OUT = 'affects only specs that the filters leave out';
const NOT_IMPORTED = 'deleted, and no longer imported';
const SAME_CODE = 'only comments, formatting or types changed';
/** The comments that a bundler obeys. */
const MAGIC_COMMENT = /\b(?:webpack|turbopack)[A-Z]\w*\s*:[^\n]*?(?=\*\/|$)|@vite-ignore|[@#]__[A-Z_]+__|^#!.*/gm;
const DECORATED_CLASS = /^(export\s+)?@[A-Za-z]/m;
const COMMENT_OR_SPACE = /\/\*[\s\S]*?\*\/|(?<!\S)\/\/.*|\s/g;

/** Whether a file that is skipped for this reason could still matter, to a test that reads the file as text. */
export function mayBeRead(file: string, reason: string | undefined): boolean {
  // A TypeScript file that nothing loads most likely has only types.
  return reason === undefined || (reason === SAME_CODE && !/\.[cm]?tsx?$/.test(file));
}

/** Whether a reason speaks only of the tests' use of a file, and not of the app's. */
export function restsOnTests(reason: string | undefined): boolean {
  return reason === LEFT_OUT || reason === NOT_IMPORTED;
}

/** The changes that affect no spec for a known reason, each with that reason. The remaining changes are untraced. */
export function harmlessChanges(
  inputs: Inputs,
  traced: ReadonlySet<string>,
  testFiles: ReadonlySet<string>,
  ties: readonly Tie[],
): Map<string, string> {
  const { suite, settings, changes, sources } = inputs;
  const harmless = new Map<string, string>();
  const left = (): Change[] => changes.filter(({ file }) => !traced.has(file) && !harmless.has(file));
  const matchers = suite.projects.map(testMatcherOf);
  const usuallySkipped = documentationFinder(inputs);
  for (const { file, now } of left()) {
    const pattern = usuallySkipped(file);
    if (!sources.editOf(file) && isBuiltAlike(sources.textBefore(file), contentOf(file) ?? ''))
      harmless.set(file, SAME_CODE);
    else if (now === 'deleted' && matchers.some((matches) => matches(file))) harmless.set(file, 'a deleted spec');
    else if (pattern) harmless.set(file, `matches ${pattern}`);
  }

  const deleted = new Set(left().flatMap(({ file, now }) => (now === 'deleted' ? file : [])));
  const importers = new Set([...traced, ...[...harmless.keys()].filter(sources.editOf)]);
  for (const importer of deleted.size > 0 ? importers : []) {
    const { requests, units } = sources.moduleBefore(importer);
    const specifiers = [
      ...requests.map(({ specifier }) => specifier),
      ...[...units.values()].flatMap(({ loads = [] }) => loads),
    ];
    for (const { file } of specifiers.flatMap((specifier) => sources.loadedBy(specifier, importer))) {
      if (!deleted.has(file)) continue;
      harmless.set(file, NOT_IMPORTED);
      importers.add(file);
    }
  }

  const others = new Set([...allTestFiles(suite)].filter((file) => !testFiles.has(file)));
  if (left().length === 0 || others.size === 0) return harmless;
  const entries = { testFiles: others, scripts: suite.globals };
  const outside = new Set(codeHits(sources, entries, settings.precision).from.map(sources.changeHolding));
  for (const { from, hits } of ties) for (const file of hits.length > 0 ? from : []) outside.add(file);
  for (const { file } of left()) {
    if (outside.has(file) || others.has(file)) harmless.set(file, LEFT_OUT);
  }
  return harmless;
}

/** Whether a build makes the same of two texts that have the same code. `before` is undefined for a new file. */
function isBuiltAlike(before: string | undefined, now: string): boolean {
  // A framework finds a route by its name, and fails on one that is empty.
  if (before === undefined) return now.replace(COMMENT_OR_SPACE, '') !== '';
  return buildHintsIn(before) === buildHintsIn(now);
}

/** The comments and types that change what a build makes of some code. */
function buildHintsIn(source: string): string {
  // A framework such as NestJS or Angular injects a class's dependencies by their types.
  const withTypes = DECORATED_CLASS.test(source) ? source.replace(COMMENT_OR_SPACE, '') : '';
  return [withTypes, ...(source.match(MAGIC_COMMENT) ?? [])].join('\n');
}
