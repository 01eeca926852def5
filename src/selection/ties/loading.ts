// A module that throws as it loads breaks every spec that imports it, whether or not a test uses what threw.

import { WHOLE_FILE } from '../../graph/diff.js';
import { FILE } from '../../graph/link/graph.js';
import { link } from '../../graph/link/link.js';
import { type Chain, reach } from '../../graph/reach.js';
import { lazily } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { type Tie, whyOf } from '../hits.js';
import type { Inputs } from '../inputs.js';
import type { ProjectSources } from '../sources.js';
import { allTestFiles } from '../suite.js';

/** Which entries import the changed files, at any depth. */
export interface Importers {
  isImported(file: string): boolean;
  /** The entries that import any of the files, each with its chain. */
  of(files: readonly string[]): Map<string, Chain>;
}

/** The graph is made on first use. */
export function importersAmong(entries: readonly string[], sources: ProjectSources): Importers {
  const linked = lazily(() => {
    const graph = link({
      ...sources,
      moduleOf: sources.skimmedModuleOf,
      editOf: (file) => (sources.isChanged(file) ? WHOLE_FILE : undefined),
      namedBy: () => [],
      guessedBy: ({ files }) => files.map((file) => ({ file, key: FILE })),
    });
    const roots = entries.map((file) => graph.add({ file, key: FILE }));
    return { roots, changed: new Map([...graph.edited.keys()].map((vertex) => [vertex.file, vertex])) };
  });
  return {
    isImported: (file) => linked().changed.has(file),
    of(files) {
      if (files.length === 0) return new Map();
      const { roots, changed } = linked();
      const chains = reach(
        new Map(files.flatMap((file) => changed.get(file) ?? []).map((vertex) => [vertex, undefined])),
      );
      return new Map(roots.flatMap((root) => (chains.has(root) ? [[root.file, chains.get(root) as Chain]] : [])));
    },
  };
}

/**
 * Loads the entries that import changed top-level code. If loading fails, all of those entries are selected, since
 * Playwright does not say which one failed. Where all are `selected` already, the run itself loads them.
 */
export async function loadFailures(
  { suite, sources, changes, loader }: Inputs,
  importers: Importers,
  selected: ReadonlySet<string>,
): Promise<Tie[]> {
  if (!loader) return [];
  const loadsDifferently = (file: string): boolean =>
    isSource(file)
      ? sources.moduleBefore(file).loadFingerprint !== sources.moduleOf(file).loadFingerprint
      : file.endsWith('.json');
  const testFiles = allTestFiles(suite);
  const from = changes
    .map(({ file }) => file)
    .filter((file) => !testFiles.has(file) && sources.editOf(file) && loadsDifferently(file));
  const chains = importers.of(from);
  const unselected = [...chains.keys()].filter((file) => !selected.has(file));
  const specs = unselected.some((file) => testFiles.has(file))
    ? [...chains.keys()].filter((file) => testFiles.has(file))
    : [];
  // The configs have been loaded already.
  const scripts = unselected.filter(
    (file) => !testFiles.has(file) && ![suite.playwrightConfig, suite.pwlabsConfig].includes(file),
  );

  const [listing, scriptsLoad] = await Promise.all([
    specs.length > 0 ? loader.list(specs) : undefined,
    scripts.length === 0 || loader.canLoad(scripts),
  ]);
  const failed = [...(listing?.error ? specs : []), ...(scriptsLoad ? [] : scripts)];
  return failed.map((file) => {
    const chain = chains.get(file) as Chain;
    const why = whyOf(chain, sources.nameOf);
    const note = `loading fails${testFiles.has(file) ? `: ${listing?.error}` : ''}`;
    return {
      from: from.filter((other) => sources.nameOf(other) === why[0]),
      hits: [{ file, why: why.toSpliced(-1, 0, note), distance: chain.distance }],
    };
  });
}
