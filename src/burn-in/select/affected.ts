import { codeHits } from './code-hits.js';
import { harmlessChanges } from './harmless.js';
import { FAR, type Hit, mergeHits, nameIn } from './hits.js';
import type { Inputs } from './inputs.js';
import { otherTies } from './other-hits.js';
import type { ProjectSources } from './sources.js';
import { setupFilesOf, specsOf } from './suite.js';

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

  const code = codeHits(
    sources,
    { testFiles, scripts: specs.size > 0 ? suite.globals : [] },
    settings.precision,
    nameOf,
  );
  const { ties, warnings } = otherTies(inputs, nameOf);
  const isWanted = ({ file }: Hit): boolean => testFiles.has(file);
  const tied = ties.flatMap(({ from, hits }) => (hits.some(isWanted) ? from : []));
  const traced = new Set([...[...code.traced].map(sources.changeHolding), ...tied]);

  const direct = [...code.hits, ...new Set(ties.flatMap(({ hits }) => hits.filter(isWanted)))];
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

function coversAll({ file, tests }: Hit, sources: ProjectSources): boolean {
  const taken = new Set(tests?.map((titles) => titles.join('\n')));
  return tests !== undefined && sources.moduleOf(file).tests.every(({ titlePath }) => taken.has(titlePath.join('\n')));
}
