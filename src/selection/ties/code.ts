import { ALL_UNITS, FILE, LOAD, type Vertex } from '../../graph/link/graph.js';
import { type Graph, link } from '../../graph/link/link.js';
import { usedVertices } from '../../graph/members/use.js';
import { type Module, ROOT_SCOPE } from '../../graph/model.js';
import { reach, type Trail } from '../../graph/reach.js';
import { stateSharing } from '../../graph/shared-state.js';
import { groupBy } from '../../shared/group-by.js';
import { isSource } from '../../shared/system/paths.js';
import { type Hit, type NameOf, type Tie, whyOf } from '../hits.js';
import type { SelectionSettings } from '../settings.js';
import type { ProjectSources } from '../sources.js';

const DATA = /\.(json|ya?ml|csv|sql|sh)$|[\\/]\.env[^\\/]*$/;

export interface Entries {
  testFiles: ReadonlySet<string>;
  /** Files that run whole, such as a config. */
  scripts: readonly string[];
}

/** A part of an entry that runs by itself: one test, or with no `titlePath` something that all its tests need. */
interface Target {
  key: string;
  titlePath?: string[];
}

type Linked = Target & { vertex: Vertex };

/**
 * Finds the entries, and the tests in them, that depend on changed code or data. A first graph of skimmed files
 * rules most entries out, so that only the rest are parsed.
 */
export function codeHits(
  sources: ProjectSources,
  { testFiles, scripts }: Entries,
  precision: SelectionSettings['precision'],
  nameOf: NameOf,
): Tie {
  const [rough, graph] = [link({ ...sources, moduleOf: sources.outlineOf }), link(sources)];
  const waiting = new Set([...scripts, ...testFiles].map((file) => rough.add({ file, key: FILE })));
  const targets: Linked[] = [];
  const suspects = new Map(rough.edited);
  let trails = new Map<Vertex, Trail>();

  // Shared state carries a change against the imports, so what one round reaches may bring more entries into the next.
  for (;;) {
    const entries = [...reach(suspects).keys()].filter((vertex) => waiting.delete(vertex));
    if (entries.length === 0) break;
    for (const { file } of entries) {
      const isWhole = precision === 'file' || !isSource(file);
      const parts = isWhole ? [{ key: FILE }] : targetsIn(sources.moduleOf(file));
      for (const part of parts) targets.push({ ...part, vertex: graph.add({ file, key: part.key }) });
    }
    trails = reach(graph.edited);
    for (const { file } of trails.keys()) suspects.set(rough.add({ file, key: FILE }), undefined);
  }

  const passesMember = [...trails.keys()].some(({ dependents }) =>
    dependents.some(({ member }) => member !== undefined),
  );
  const { reached, edited } = passesMember
    ? byMembers(targets, trails, graph.edited, sources)
    : {
        reached: targets.map((target) => ({ ...target, trail: trails.get(target.vertex) })),
        edited: graph.edited.keys(),
      };
  const hits = reached.flatMap(({ vertex: { file }, titlePath, trail }): Hit[] =>
    trail ? [{ file, why: whyOf(trail, nameOf), distance: trail.distance, tests: titlePath && [titlePath] }] : [],
  );
  return { hits, from: [...new Set([...edited].map(({ file }) => file))] };
}

/** Of the targets that `trails` lead to, keeps those that use every member on the way. Gives the edits that they use too. */
function byMembers(
  targets: readonly Linked[],
  trails: ReadonlyMap<Vertex, Trail>,
  allEdited: Graph['edited'],
  sources: ProjectSources,
): { reached: (Linked & { trail: Trail | undefined })[]; edited: Set<Vertex> } {
  const usedBy = usedVertices(sources);
  const edited = new Set<Vertex>();

  function trailTo(together: readonly Linked[]): Trail | undefined {
    const roots = together.map(({ vertex }) => vertex);
    if (!roots.some((root) => trails.has(root))) return undefined;
    const used = usedBy(roots);
    const starts = new Map([...allEdited].filter(([vertex]) => used.has(vertex)));
    for (const vertex of starts.keys()) edited.add(vertex);
    const found = reach(starts, used);
    return roots.map((root) => found.get(root)).find(Boolean);
  }

  const reached = groupBy(targets, ({ vertex }) => vertex.file).flatMap((inFile) => {
    const common = inFile.filter(({ titlePath }) => !titlePath);
    // A test may use an object that loading has made, or that another test has left behind.
    const companionsOf = ({ key, vertex }: Linked): Linked[] => {
      const groups = stateSharing(sources)(vertex.file).map((group) => group.map((test) => test.key));
      const keys = new Set(groups.filter((group) => group.includes(key)).flat());
      return inFile.filter((other) => keys.has(other.key));
    };
    const isSuspected = inFile.some(({ vertex }) => trails.has(vertex));
    return (isSuspected ? inFile : []).map((target) => ({
      ...target,
      trail: trailTo(target.titlePath ? [target, ...common, ...companionsOf(target)] : [target]),
    }));
  });
  return { reached, edited };
}

function targetsIn({ tests }: Module): Target[] {
  return tests.length === 0 ? [{ key: ALL_UNITS }] : [{ key: LOAD }, { key: ROOT_SCOPE }, ...tests];
}

/**
 * The scripts that web servers run, where they or their imports have changed. Of what a server reads only data counts:
 * the rest is the app's front end, which the profile ties to single tests.
 */
export function serverHits(sources: ProjectSources, nameOf: NameOf): Tie {
  const namedBy: ProjectSources['namedBy'] = (text, file) =>
    sources.namedBy(text, file).filter((need) => file.endsWith('.sh') || DATA.test(need.file));
  return codeHits({ ...sources, namedBy }, { testFiles: new Set(), scripts: sources.serverFiles() }, 'file', nameOf);
}
