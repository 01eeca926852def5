import { testMatcherOf } from '../../playwright/test-files.js';
import type { Recording } from '../../shared/recording.js';
import type { Module } from '../analysis/model.js';
import type { Change } from '../git/changes.js';
import type { Settings } from '../settings.js';
import { codeHits } from './code-hits.js';
import { FAR, type Hit, mergeHits, nameIn } from './hits.js';
import { recordedTies, snapshotTies, type Tie, triggerTies } from './other-hits.js';
import { type ProjectSources, textOf } from './sources.js';
import { type Suite, setupFilesOf, specsOf } from './suite.js';

export interface Inputs {
  suite: Suite;
  settings: Settings;
  /** Those that the skip patterns let through. */
  changes: readonly Change[];
  before: ReadonlyMap<string, string>;
  sources: ProjectSources;
  recording: Recording | undefined;
}

export interface Affected {
  /** One for each affected spec. */
  hits: Map<string, Hit>;
  /** The changed files that affect a spec. */
  traced: Set<string>;
  /** The changed files that are known to affect none, with the reason. */
  harmless: Map<string, string>;
  warnings: string[];
}

/** Finds the specs that some changes affect, and what became of each change. */
export function findAffected(inputs: Inputs): Affected {
  const { suite, settings, sources, changes } = inputs;
  if (changes.length === 0) return { hits: new Map(), traced: new Set(), harmless: new Map(), warnings: [] };
  const nameOf = nameIn(suite.root);
  const [specs, setups] = [specsOf(suite), setupFilesOf(suite)];
  const testFiles = new Set([...specs, ...setups.keys()]);
  const warnings: string[] = [];

  const code = codeHits(
    sources,
    { testFiles, scripts: specs.size > 0 ? suite.globals : [] },
    settings.precision,
    nameOf,
  );
  const ties = otherTies(inputs, nameOf, warnings);
  const wantedTies = ties.filter(({ file }) => testFiles.has(file));
  const traced = new Set([...[...code.traced].map(sources.changeHolding), ...wantedTies.map(({ from }) => from)]);

  const direct: Hit[] = [...code.hits, ...wantedTies];
  // An edit that no test shows, such as the removal of one, may still matter to the others.
  const editedHits = new Set(code.hits.filter(({ distance }) => distance === 0).map(({ file }) => file));
  for (const { file } of changes) {
    if (!testFiles.has(file) || !sources.editOf(file) || editedHits.has(file)) continue;
    traced.add(file);
    direct.push({ file, why: [nameOf(file)], distance: 0 });
  }

  const spread = [...mergeHits(direct).values()].flatMap((hit) => {
    const served = suite.globals.includes(hit.file) ? specs : (setups.get(hit.file) ?? []);
    const distant = [...served].map((file) => ({
      file,
      why: [...hit.why, nameOf(file)],
      distance: hit.distance + FAR,
    }));
    return specs.has(hit.file) ? [hit, ...distant] : distant;
  });
  const hits = mergeHits(spread);
  for (const hit of hits.values()) if (coversAll(hit, sources)) hit.tests = undefined;
  return { hits, traced, harmless: harmlessChanges(inputs, traced, testFiles, ties), warnings };
}

function otherTies(
  { suite, settings, changes, before, sources, recording }: Inputs,
  nameOf: (file: string) => string,
  warnings: string[],
): Tie[] {
  const allFiles = new Set(suite.projects.flatMap(({ files }) => files));
  const changed = changes.map(({ file }) => file).filter((file) => !allFiles.has(file));
  const edited = changes.map(({ file }) => file).filter(sources.editOf);
  const triggered = settings.triggers.flatMap((trigger) => {
    const ties = triggerTies(edited, [...allFiles], trigger, nameOf);
    if (ties?.length === 0)
      warnings.push(`the trigger "${trigger.changed.globs}" matched a change, but names no spec.`);
    return ties ?? [];
  });
  const moduleOf = (spec: string): Module | undefined =>
    settings.precision === 'file' ? undefined : sources.moduleOf(spec);
  const recorded = (recording ? changed.filter(sources.editOf) : []).flatMap((file) => {
    const change = { file: nameOf(file), before: before.get(file), after: textOf(file) };
    return recording ? recordedTies(change, recording, suite.root, moduleOf) : [];
  });
  return [...snapshotTies(changed, suite, nameOf), ...triggered, ...recorded.filter(({ file }) => allFiles.has(file))];
}

function coversAll({ file, tests }: Hit, sources: ProjectSources): boolean {
  const taken = new Set(tests?.map((titles) => titles.join('\n')));
  return tests !== undefined && sources.moduleOf(file).tests.every(({ titlePath }) => taken.has(titlePath.join('\n')));
}

function harmlessChanges(
  { suite, settings, changes, sources }: Inputs,
  traced: ReadonlySet<string>,
  testFiles: ReadonlySet<string>,
  ties: readonly Tie[],
): Map<string, string> {
  const harmless = new Map<string, string>();
  const left = (): Change[] => changes.filter(({ file }) => !traced.has(file) && !harmless.has(file));
  const matchers = suite.projects.map(testMatcherOf);
  for (const { file, now } of left()) {
    if (!sources.editOf(file)) harmless.set(file, 'only comments, formatting or types changed');
    else if (now === 'deleted' && matchers.some((matches) => matches(file))) harmless.set(file, 'a deleted spec');
  }

  const deleted = new Set(left().flatMap(({ file, now }) => (now === 'deleted' ? file : [])));
  const importers = new Set([...traced, ...[...harmless.keys()].filter(sources.editOf)]);
  for (const importer of deleted.size > 0 ? importers : []) {
    const { requests, units } = sources.moduleBefore(importer);
    const specifiers = [
      ...requests.map(({ specifier }) => specifier),
      ...[...units.values()].flatMap(({ loads = [] }) => loads),
    ];
    for (const file of specifiers.flatMap((specifier) => sources.resolve(specifier, importer).via)) {
      if (!deleted.has(file)) continue;
      harmless.set(file, 'deleted, and no longer imported');
      importers.add(file);
    }
  }

  const others = new Set(suite.projects.flatMap(({ files }) => files).filter((file) => !testFiles.has(file)));
  if (left().length === 0 || others.size === 0) return harmless;
  const outside = codeHits(
    sources,
    { testFiles: others, scripts: suite.globals },
    settings.precision,
    (file) => file,
  ).traced;
  for (const { from } of ties) outside.add(from);
  for (const { file } of left()) {
    if (outside.has(file) || others.has(file)) harmless.set(file, 'affects only specs that the filters leave out');
  }
  return harmless;
}
