import { ANY_TEXT } from '../playwright/layout/narrow-config.js';
import { contentOf } from '../shared/system/files.js';
import { isManifest, isSource } from '../shared/system/paths.js';
import { compareText, listOf } from '../shared/text.js';
import { findAffected } from './affected.js';
import type { Diff } from './changes/diff.js';
import { FAR, type Hit } from './hits.js';
import type { Inputs } from './inputs.js';
import { matcherOf } from './patterns.js';
import { hashOf, sample } from './sample.js';
import { type ProjectSources, sourcesOf } from './sources.js';
import { type Suite, specsOf } from './suite.js';
import { type TestGroups, testGroups } from './test-groups.js';
import { untracedInApp } from './untraced/app-files.js';
import { LEFT_OUT, restsOnTests } from './untraced/harmless.js';

const BINARY = /\.(png|jpe?g|gif|webp|avif|ico|pdf|zip|gz|mp[34]|webm|woff2?|[ot]tf|wasm)$/i;
const LEAST_USEFUL_SHARE = 0.1;

/** What `--dry-run --json` prints. Paths are relative to the repository's root, with `/`. */
export interface Selection {
  version: 1;
  /** The revision that was compared with, such as `origin/main`; null under `--all`. */
  base: string | null;
  mergeBase: string | null;
  changed: string[];
  skipped: { file: string; why: string }[];
  untraced: string[];
  /** Spec files, before the percentage. */
  affected: number;
  /** `tests` is there where only some of the file's tests are to run. */
  selected: { file: string; why: string[]; tests?: string[] }[];
}

export interface SelectedSpec {
  /** Absolute. */
  file: string;
  name: string;
  why: string[];
  tests: string[][] | undefined;
  /** The spec's distance from the change. */
  distance: number;
  /** The spec's tests that are new or edited themselves. */
  edited: string[][] | 'all';
}

export interface Choice extends Pick<TestGroups, 'isOrdered' | 'declaredIn'> {
  selection: Selection;
  specs: SelectedSpec[];
  warnings: string[];
}

export interface SelectionRequest extends Pick<Inputs, 'suite' | 'settings' | 'recording' | 'loader'> {
  diff: Diff;
  /** The share of the affected specs to select. Without it, all of them are selected. */
  percentage?: number | undefined;
}

/** From a diff to the specs to burn in: skip patterns, then dependencies, then the percentage. */
export async function selectSpecs({ diff, percentage, ...request }: SelectionRequest): Promise<Choice> {
  const { base, changes: all, tracked } = diff;
  const { suite, settings, recording } = request;
  const skipPattern = matcherOf(settings.skip);
  const changes = all.filter(({ file }) => !skipPattern(file));
  const compared = changes.filter(
    ({ file }) => isSource(file) || isManifest(file) || (recording && !BINARY.test(file)),
  );
  const sources = sourcesOf(suite, changes, await diff.textsBefore(compared), tracked);
  const { nameOf } = sources;
  const inputs = { ...request, changes, sources };
  const { hits, traced, harmless, warnings } = await findAffected(inputs);
  const { widen, isOrdered, declaredIn } = testGroups(sources);
  for (const hit of hits.values()) hit.tests &&= widen(hit.file, hit.tests, hit.isRecorded);

  const specs = specsOf(suite);
  // Where every test runs anyway, no change is left untested, but for one that a sparse checkout leaves out.
  const selectsAll = selectsEverySpec(suite, hits, traced);
  const open = changes.filter(({ now }) => !selectsAll || now === 'absent').map(({ file }) => file);
  const usedByTests = open.filter((file) => traced.has(file) || restsOnTests(harmless.get(file)));
  const inApp = settings.untraced === 'warn' ? [] : await untracedInApp(inputs, usedByTests, tracked.files);
  if (inApp.length > 0) {
    warnings.push(`the app uses ${listOf(inApp.map(nameOf))} too, and nothing shows which tests that use affects.`);
  }
  for (const file of inApp) harmless.delete(file);
  const untraced = open.filter((file) => inApp.includes(file) || !(traced.has(file) || harmless.has(file)));
  for (const file of untraced[0] && settings.untraced === 'all' ? specs : []) {
    const known = hits.get(file);
    const why = [nameOf(untraced[0] ?? ''), 'untraced, which selects all', nameOf(file)];
    if (!known || known.tests) hits.set(file, { file, why, distance: known?.distance ?? 2 * FAR });
  }

  const candidates = [...hits.values()].map((hit) => ({
    ...hit,
    name: nameOf(hit.file),
    edited: !!sources.editOf(hit.file),
  }));
  // Files that a CI job leaves behind are untraced. They stay out of the seed, or the shards would disagree.
  const seed = (): string =>
    hashOf([...traced].map((file) => hashOf([nameOf(file), contentOf(file)?.replaceAll('\r', '') ?? ''])).sort());
  const chosen = (percentage === undefined ? candidates : sample(candidates, percentage, seed)).sort((a, b) =>
    compareText(a.name, b.name),
  );

  const skipped = all.flatMap(({ file }) => {
    const pattern = skipPattern(file);
    if (pattern && specs.has(file))
      warnings.push(`the skip pattern "${pattern}" hides a changed spec, ${nameOf(file)}.`);
    const why = pattern ? `matches ${pattern}` : harmless.get(file);
    return why ? { file: nameOf(file), why } : [];
  });
  if (percentage !== undefined && percentage < LEAST_USEFUL_SHARE) {
    warnings.push(`a percentage of ${percentage} is under 10%, and leaves nearly all affected specs out.`);
  }
  if (specs.size === 0) warnings.push('the Playwright config and the filters leave no spec file to select from.');

  const optional = suite.projects
    .filter(({ isOptional, role }) => isOptional && role === 'unused')
    .map(({ name }) => `"${name}"`);
  if (optional.length > 0 && skipped.some(({ why }) => why === LEFT_OUT)) {
    warnings.push(`a project with \`default: false\` is burnt in only where --project names it: ${listOf(optional)}.`);
  }

  return {
    selection: {
      version: 1,
      ...base,
      changed: all.map(({ file }) => nameOf(file)),
      skipped,
      untraced: untraced.map(nameOf),
      affected: hits.size,
      selected: chosen.map(({ name, why, tests }) => ({ file: name, why, tests: tests?.map(displayTitle) })),
    },
    specs: chosen.map(({ file, name, why, tests, distance }) => ({
      file,
      name,
      why,
      tests,
      distance,
      edited: editedIn(file, sources),
    })),
    warnings: [...diff.warnings, ...warnings],
    isOrdered,
    declaredIn,
  };
}

/** A file filter hides the other specs, so only a changed config or lockfile then shows that they would be selected too. */
function selectsEverySpec(suite: Suite, hits: ReadonlyMap<string, Hit>, traced: ReadonlySet<string>): boolean {
  const specs = specsOf(suite.globals.some((file) => traced.has(file)) ? suite : { ...suite, isWanted: () => true });
  const isWhole = (file: string): boolean => hits.has(file) && !hits.get(file)?.tests;
  return specs.size > 0 && [...specs].every(isWhole);
}

function editedIn(file: string, sources: ProjectSources): SelectedSpec['edited'] {
  const edit = sources.editOf(file);
  if (!edit) return [];
  const own = sources.moduleOf(file).tests.filter(({ key }) => edit.keys.has(key));
  return own.length > 0 ? own.map(({ titlePath }) => titlePath) : 'all';
}

function displayTitle(titlePath: readonly string[]): string {
  return titlePath.join(' › ').replaceAll(ANY_TEXT, '*');
}
