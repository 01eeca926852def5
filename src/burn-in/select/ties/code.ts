import { isSource } from '../../../shared/system/paths.js';
import { ALL_UNITS, FILE, LOAD, type Vertex } from '../../analysis/link/graph.js';
import { link } from '../../analysis/link/link.js';
import { type Module, ROOT_SCOPE } from '../../analysis/model.js';
import { reach, type Trail } from '../../analysis/reach.js';
import type { Settings } from '../../settings.js';
import { type Hit, type NameOf, type Tie, whyOf } from '../hits.js';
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

/**
 * Finds the entries, and the tests in them, that depend on changed code or data. A first graph of skimmed files
 * rules most entries out, so that only the rest are parsed.
 */
export function codeHits(
  sources: ProjectSources,
  { testFiles, scripts }: Entries,
  precision: Settings['precision'],
  nameOf: NameOf,
): Tie {
  const [rough, graph] = [link({ ...sources, moduleOf: sources.outlineOf }), link(sources)];
  const waiting = new Set([...scripts, ...testFiles].map((file) => rough.add({ file, key: FILE })));
  const targets: (Target & { vertex: Vertex })[] = [];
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

  const hits = targets.flatMap(({ vertex, titlePath }): Hit[] => {
    const trail = trails.get(vertex);
    if (!trail) return [];
    return [
      { file: vertex.file, why: whyOf(trail, nameOf), distance: trail.distance, tests: titlePath && [titlePath] },
    ];
  });
  return { hits, from: [...new Set([...graph.edited.keys()].map(({ file }) => file))] };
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
