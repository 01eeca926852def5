import { ALL_UNITS, APP_CODE, type Dependency, FILE, LOAD, type Vertex } from '../../graph/link/graph.js';
import { type Graph, link } from '../../graph/link/link.js';
import { usedVertices } from '../../graph/members/use.js';
import { type Module, ROOT_SCOPE } from '../../graph/model.js';
import { type Chain, reach } from '../../graph/reach.js';
import { stateSharing } from '../../graph/shared-state.js';
import { groupBy } from '../../shared/group-by.js';
import { isSource } from '../../shared/system/paths.js';
import { guessesOf } from '../files/guesses.js';
import { type Hit, type Tie, whyOf } from '../hits.js';
import type { RecordedCoverage } from '../inputs.js';
import type { SelectionSettings } from '../settings.js';
import type { ProjectSources } from '../sources.js';

const DATA = /\.(json|ya?ml|csv|sql|sh)$|[\\/]\.env[^\\/]*$/;

export interface Entries {
  testFiles: ReadonlySet<string>;
  /** Files that run whole, such as a config. */
  scripts: readonly string[];
}

/** A part of an entry that runs by itself: one test, or with no `titlePath` code that all of the entry's tests need. */
interface Target {
  key: string;
  titlePath?: string[];
}

type Linked = Target & { vertex: Vertex };

/** `from` leaves out the app code that only a guess reaches, and `reached` has that too. */
export interface CodeTie extends Tie {
  reached: string[];
}

/** Finds the entries, and the tests in them, that depend on changed code or data. */
export function codeHits(
  sources: ProjectSources,
  { testFiles, scripts }: Entries,
  precision: SelectionSettings['precision'],
  recording?: RecordedCoverage,
): CodeTie {
  // The recording does not see what the configs and the global setup read.
  const ties = [
    hitsAmong(scripts, { ...sources, ...guessesOf(sources, { isScript: true }) }, precision),
    hitsAmong(testFiles, { ...sources, ...guessesOf(sources, { recording }) }, precision),
  ];
  return {
    hits: ties.flatMap(({ hits }) => hits),
    from: ties.flatMap(({ from }) => from),
    reached: ties.flatMap(({ reached }) => reached),
  };
}

/** A first graph of skimmed files rules most entries out, so that only the rest are parsed. */
function hitsAmong(
  files: Iterable<string>,
  sources: ProjectSources,
  precision: SelectionSettings['precision'],
): CodeTie {
  const [skimmedGraph, graph] = [link({ ...sources, moduleOf: sources.skimmedModuleOf }), link(sources)];
  const waiting = new Set([...files].map((file) => skimmedGraph.add({ file, key: FILE })));
  const targets: Linked[] = [];
  const maybeAffected = new Map(skimmedGraph.edited);
  let chains = new Map<Vertex, Chain>();

  // Shared state carries a change from an importer to the imported file, so each round may bring more entries.
  for (;;) {
    const entries = [...reach(maybeAffected).keys()].filter((vertex) => waiting.delete(vertex));
    if (entries.length === 0) break;
    for (const { file } of entries) {
      const isWhole = precision === 'file' || !isSource(file);
      const parts = isWhole ? [{ key: FILE }] : targetsIn(sources.moduleOf(file));
      for (const part of parts) targets.push({ ...part, vertex: graph.add({ file, key: part.key }) });
    }
    chains = reach(graph.edited);
    for (const { file } of chains.values()) maybeAffected.set(skimmedGraph.add({ file, key: FILE }), undefined);
  }

  const { reached, edited } = byMembers(targets, chains, graph.edited, sources);
  const filesOf = (vertices: Vertex[]): string[] => [...new Set(vertices.map(({ file }) => file))];
  const hits = reached.flatMap(({ vertex: { file }, titlePath, chain }): Hit[] =>
    chain
      ? [{ file, why: whyOf(chain, sources.nameOf), distance: chain.distance, tests: titlePath && [titlePath] }]
      : [],
  );
  return { hits, from: filesOf([...edited].filter(({ key }) => key !== APP_CODE)), reached: filesOf([...edited]) };
}

/** Keeps the targets that use every member on their chain, and gives the edits that those targets use. */
function byMembers(
  targets: readonly Linked[],
  chains: ReadonlyMap<Vertex, Chain>,
  allEdited: Graph['edited'],
  sources: ProjectSources,
): { reached: (Linked & { chain: Chain | undefined })[]; edited: Set<Vertex> } {
  const passesMember = [...chains.keys()].some(({ dependents }) =>
    dependents.some(({ member }) => member !== undefined),
  );
  if (!passesMember) {
    const reached = targets.map((target) => ({ ...target, chain: chains.get(target.vertex) }));
    return { reached, edited: new Set(allEdited.keys()) };
  }
  const usedBy = usedVertices(sources, chains);
  const edited = new Set<Vertex>();

  function chainTo(together: readonly Linked[]): Chain | undefined {
    const roots = together.map(({ vertex }) => vertex);
    if (!roots.some((root) => chains.has(root))) return undefined;
    const used = usedBy(roots);
    const starts = new Map([...allEdited].filter(([vertex]) => used.has(vertex)));
    for (const vertex of starts.keys()) edited.add(vertex);
    const found = reach(starts, used);
    return roots.map((root) => found.get(root)).find(Boolean);
  }

  const reached = groupBy(targets, ({ vertex }) => vertex.file).flatMap((inFile) => {
    const common = inFile.filter(({ titlePath }) => !titlePath);
    // A test may use an object that was created at load time, or that another test has left behind.
    const companionsOf = ({ key, vertex }: Linked): Linked[] => {
      const groups = stateSharing(sources)(vertex.file).map((group) => group.map((test) => test.key));
      const keys = new Set(groups.filter((group) => group.includes(key)).flat());
      return inFile.filter((other) => keys.has(other.key));
    };
    const mayBeAffected = inFile.some(({ vertex }) => chains.has(vertex));
    return (mayBeAffected ? inFile : []).map((target) => ({
      ...target,
      chain: chainTo(target.titlePath ? [target, ...common, ...companionsOf(target)] : [target]),
    }));
  });
  return { reached, edited };
}

function targetsIn({ tests }: Module): Target[] {
  return tests.length === 0 ? [{ key: ALL_UNITS }] : [{ key: LOAD }, { key: ROOT_SCOPE }, ...tests];
}

/**
 * The web servers' scripts that have changed, or whose imports have. Of the files that a server reads, only data
 * counts. The other files are the app's front end, which the profile ties to single tests.
 */
export function serverHits(sources: ProjectSources, recording: RecordedCoverage | undefined): Tie {
  const guesses = guessesOf(sources, { recording, isScript: true });
  const isData = ({ file }: Dependency): boolean => DATA.test(file);
  const namedBy: ProjectSources['namedBy'] = (text, file) =>
    sources.namedBy(text, file).filter((other) => file.endsWith('.sh') || other.guess || isData(other));
  const guessedBy: ProjectSources['guessedBy'] = (guess, guesser) => {
    const isRun = guess.kind === 'import' || (guess.isUnique && guesser === 'script');
    return guesses.guessedBy(guess, guesser).filter((other) => isRun || isData(other));
  };
  return hitsAmong(sources.serverFiles(), { ...sources, ...guesses, namedBy, guessedBy }, 'file');
}
