import type { Change } from '../../git/changes.js';
import { testMatcherOf } from '../../playwright/layout/test-files.js';
import { codeHits } from './code-hits.js';
import type { Inputs } from './inputs.js';
import type { Tie } from './other-hits.js';

/** Of the changes that affect no spec, those that are not to be called untraced, each with the reason. */
export function harmlessChanges(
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
  for (const { from, hits } of ties) for (const file of hits.length > 0 ? from : []) outside.add(file);
  for (const { file } of left()) {
    if (outside.has(file) || others.has(file)) harmless.set(file, 'affects only specs that the filters leave out');
  }
  return harmless;
}
