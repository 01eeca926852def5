import { groupBy } from '../shared/group-by.js';
import { listOf } from '../shared/text.js';
import { FAR, type Hit, mergeHits, type Tie } from './hits.js';
import type { Inputs } from './inputs.js';
import { setupFilesOf, specsOf } from './suite.js';
import { codeHits, serverHits } from './ties/code.js';
import { declaredTies } from './ties/declared.js';
import { importersAmong, loadFailures } from './ties/loading.js';
import { nearestTies } from './ties/nearest.js';
import { recordedTies } from './ties/recorded.js';
import { harmlessChanges, LEFT_OUT, mayBeRead } from './untraced/harmless.js';

/** The reasons of fewer specs than this are quickly read one by one. */
const FEW_SPECS = 4;

export interface Affected {
  /** One for each affected spec. */
  hits: Map<string, Hit>;
  /** The changed files that affect a spec. */
  traced: Set<string>;
  /** The changed files that are known to affect no spec, with the reason. */
  harmless: Map<string, string>;
  warnings: string[];
}

/** Finds the specs that some changes affect, and accounts for each change. */
export async function findAffected(inputs: Inputs): Promise<Affected> {
  const { suite, settings, sources, changes, recording } = inputs;
  if (changes.length === 0) return { hits: new Map(), traced: new Set(), harmless: new Map(), warnings: [] };
  const { nameOf } = sources;
  const [specs, setups] = [specsOf(suite), setupFilesOf(suite)];
  const testFiles = new Set([...specs, ...setups.keys()]);
  const scripts = specs.size > 0 ? suite.globals : [];
  const forAll = new Set([...scripts, ...sources.serverFiles()]);

  const direct = new Set<Hit>();
  const traced = new Set<string>();
  const ties: Tie[] = [];
  const take = (...found: Tie[]): void => {
    for (const tie of found) {
      ties.push(tie);
      const wanted = tie.hits.filter(({ file }) => testFiles.has(file) || (forAll.has(file) && specs.size > 0));
      for (const hit of wanted) direct.add(hit);
      for (const file of wanted.length > 0 ? tie.from : []) traced.add(sources.changeHolding(file));
    }
  };

  const code = codeHits(sources, { testFiles, scripts }, settings.precision, recording);
  const { ties: declared, warnings } = declaredTies(inputs);
  take(code, ...declared, ...(await recordedTies(inputs, serverHits(sources, recording))));

  // An edit that belongs to no test, such as the removal of a test, may still matter to the other tests.
  const editedHits = new Set(code.hits.filter(({ distance }) => distance === 0).map(({ file }) => file));
  for (const { file } of changes) {
    if (!testFiles.has(file) || !sources.editOf(file) || editedHits.has(file)) continue;
    take({ from: [file], hits: [{ file, why: [nameOf(file)], distance: 0 }] });
  }

  const importers = importersAmong([...testFiles, ...scripts], sources);
  const selected = new Set([...direct].map(({ file }) => file));
  if (![...forAll].some((file) => selected.has(file))) take(...(await loadFailures(inputs, importers, selected)));

  const harmless = harmlessChanges(inputs, traced, testFiles, ties);
  const reached = new Set(code.reached);
  const isUnexplained = (file: string): boolean =>
    !traced.has(file) && !reached.has(file) && mayBeRead(file, harmless.get(file)) && !importers.isImported(file);
  // The other settings select every spec or fail for an untraced file, which is stricter than the nearest specs.
  const nearest = nearestTies(
    inputs,
    (file) => (settings.untraced === 'warn' || harmless.has(file)) && isUnexplained(file),
  );
  take(...nearest);
  for (const file of nearest.flatMap(({ from }) => from)) harmless.set(file, LEFT_OUT);
  for (const file of traced) harmless.delete(file);

  const tiedToNearest = nearest.flatMap(({ from }) => from.filter((file) => traced.has(file))).map(nameOf);
  if (tiedToNearest.length > 0) {
    warnings.push(`no code shows which tests use ${listOf(tiedToNearest)}, so the nearest specs were selected.`);
  }
  const servedBy = (file: string): Iterable<string> => (forAll.has(file) ? specs : (setups.get(file) ?? []));
  const spread = [...mergeHits([...direct]).values()].flatMap((hit) => {
    const distant = [...servedBy(hit.file)].map((file) => ({
      file,
      why: [...hit.why, nameOf(file)],
      distance: hit.distance + FAR,
    }));
    return specs.has(hit.file) ? [hit, ...distant] : distant;
  });
  const hits = mergeHits(spread);
  return { hits, traced, harmless, warnings: [...warnings, ...wideTieWarning(hits, specs.size)] };
}

/** Names the tie by which one changed file selects most of the suite. */
function wideTieWarning(hits: ReadonlyMap<string, Hit>, total: number): string[] {
  const largest = (groups: Hit[][]): Hit[] => groups.reduce((a, b) => (b.length > a.length ? b : a), []);
  const ofFile = largest(groupBy([...hits.values()], ({ why }) => why[0]));
  if (ofFile.length <= total / 2 || ofFile.length < FEW_SPECS) return [];
  const tieOf = ({ why }: Hit): string => why.slice(0, -1).join(' → ');
  const [usual] = largest(groupBy(ofFile, tieOf));
  if (!usual) return [];
  const tie = usual.why.length > 2 ? `by this tie: ${tieOf(usual)}` : 'which depend on it directly';
  return [`${usual.why[0]} selects ${ofFile.length} of ${total} specs, ${tie}.`];
}
