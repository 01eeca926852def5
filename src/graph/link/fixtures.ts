import { ALWAYS_USED, isBuiltIn, ON_DEMAND } from '../../playwright/workers/built-in-fixtures.js';
import { type Extension, type Fixture, type FixtureUse, withMembers } from '../model.js';
import type { Need, Place, Sources } from './graph.js';
import { originOf } from './names.js';

/** As the last name of a path, asks a `test` for one fixture; alone, for what every test gets. */
const FIXTURE = '#';
/** As the last name of a path, asks for no fixture: only that the `test` is the same one. */
const NO_FIXTURE = 'info';
/** The members of `test` that set no fixture up. */
const WITHOUT_FIXTURES = new Set([NO_FIXTURE, ...'abort expect fail fixme setTimeout skip slow step'.split(' ')]);
const KNOWN_PACKAGES = /^(@playwright\/test|playwright\/test|pwlabs(\/.*)?)$/;
/** pwlabs' fixtures that others of its own use. */
const OUR_SHARED = new Set(
  'abortController apiRequest authOptions authSessionEnabled authToken cleanup log signal'.split(' '),
);
const OUR_OTHERS = new Set(
  `asUser containers interceptNetworkCall networkRecorder recurse useAbortController useContainer
  useContainerFromDockerFile useSignalWithTimeout`.split(/\s+/),
);

export function isOurs(fixture: string): boolean {
  return OUR_SHARED.has(fixture) || OUR_OTHERS.has(fixture);
}

/** The fixtures of a `test`, through all its layers. */
export interface Pool {
  /** Every definition of a name, since an override may call on the one before it. */
  fixtures: Map<string, (Fixture & { file: string })[]>;
  layers: Place[];
  /** Why the fixtures cannot be told apart. */
  doubt?: string;
  /** A layer is the project's own object, whose `extend` may do anything. */
  isCustom?: boolean;
}

export function poolOf(sources: Sources, top: Place, extension: Extension): Pool {
  const pool: Pool = { fixtures: new Map(), layers: [] };
  function addLayer(place: Place, { bases, fixtures, opaque }: Extension): void {
    if (pool.layers.some(({ file, key }) => file === place.file && key === place.key)) return;
    pool.layers.push(place);
    if (opaque) pool.doubt = 'fixtures that are spread or built at run time';
    for (const fixture of fixtures) {
      pool.fixtures.set(fixture.name, [...(pool.fixtures.get(fixture.name) ?? []), { ...fixture, file: place.file }]);
    }
    for (const [key = '', ...path] of bases) {
      const origin = originOf(sources, { file: place.file, key, path });
      if (origin && 'from' in origin) {
        if (!KNOWN_PACKAGES.test(origin.from)) pool.doubt = `fixtures over those of ${origin.from}`;
      } else if (origin?.unit.extension && !origin.place.path?.length) addLayer(origin.place, origin.unit.extension);
      else Object.assign(pool, { doubt: 'fixtures that are built at run time', isCustom: true });
    }
  }
  addLayer(top, extension);
  return pool;
}

/** What one use of an extended `test` depends on, by the end of its path. */
export function extensionNeeds(sources: Sources, place: Place, extension: Extension, pool: Pool): Need[] {
  const { file, key, path = [] } = place;
  const [use = ''] = path;
  const bases = (...end: string[]): Need[] =>
    extension.bases.map(([name = '', ...rest]) => ({ file, key: name, path: [...rest, ...end] }));
  if (path.length === 0) {
    const removed = [...(sources.editOf(file)?.keys ?? [])].filter((other) => other.startsWith(`${key} fixture `));
    return [
      ...bases(),
      ...[...extension.fixtures.map((each) => each.key), ...removed].map((other) => ({ file, key: other })),
    ];
  }
  if (WITHOUT_FIXTURES.has(use) && !pool.isCustom && !extension.opaque) return bases(NO_FIXTURE);
  if (pool.doubt || !use.startsWith(FIXTURE))
    return [{ file, key, doubt: use.startsWith(FIXTURE) ? pool.doubt : undefined }];

  const slot = (name: string): Need => ({ file, key, path: [FIXTURE + name] });
  const isKnown = (name: string): boolean => pool.fixtures.has(name) || isBuiltIn(name) || isOurs(name);
  const name = use.slice(FIXTURE.length);
  if (!name) {
    // Playwright refuses the whole pool over one fixture that asks for another which is not there.
    const concernsAll = ({ auto, wants }: Fixture): boolean => auto || !(wants ?? []).every(isKnown);
    const always = [...pool.fixtures].filter(([, layers]) => layers.some(concernsAll)).map(([each]) => each);
    return [...bases(NO_FIXTURE), ...[...always, ...ALWAYS_USED, ...OUR_SHARED].map(slot)];
  }

  const definitions = pool.fixtures.get(name) ?? [];
  const isBasic = isBuiltIn(name) || OUR_SHARED.has(name);
  const implied =
    ON_DEMAND.get(name) ?? (isBasic || (definitions[0] && !OUR_OTHERS.has(name)) ? [] : [...ON_DEMAND.keys()]);
  return [
    // In every layer, since one of them may have had it before the edit.
    ...pool.layers.map((layer) => ({ file: layer.file, key: `${layer.key} fixture ${name}` })),
    ...definitions.flatMap(
      ({ wants }) => wants?.map(slot) ?? { file, key, doubt: 'a fixture that is built at run time' },
    ),
    ...[...implied, ...sources.wantsInConfig(name)].map(slot),
  ];
}

/** The fixtures that a test or a hook depends on. A hook's are those of the test that it runs for. */
export function useNeeds(sources: Sources, file: string, runner: string, { wants, values = [] }: FixtureUse): Need[] {
  if (!wants) return [{ file, key: runner, doubt: 'a test or hook whose function is not written in place' }];
  const names = ['', ...wants, ...destructuredBy(sources, file, values)];
  return names.map((name) => ({ file, key: runner, path: [FIXTURE + name] }));
}

/** Whether a name is a `test` of Playwright's, so that the titles given to it are those of the tests. */
export function isRunner(sources: Sources, file: string, name: string): boolean {
  const origin = originOf(sources, { file, key: name });
  if (origin && 'from' in origin) return /^(test|default)$/.test(origin.path.at(-1) ?? 'default');
  return origin?.unit.extension !== undefined && !origin.place.path?.length;
}

/** What the functions behind some names could ask for, were they given to `test.use` as fixtures. */
function destructuredBy(sources: Sources, file: string, refs: Iterable<string>, seen = new Set<object>()): string[] {
  return [...refs].flatMap((ref) => {
    const [key = '', ...path] = ref.split('.');
    const origin = originOf(sources, { file, key, path });
    if (!origin || 'from' in origin || seen.has(origin.unit)) return [];
    seen.add(origin.unit);
    const { file: home, key: declared } = origin.place;
    return withMembers(sources.moduleOf(home), declared).flatMap((unit) => [
      ...(unit.destructures ?? []),
      ...destructuredBy(sources, home, unit.refs, seen),
    ]);
  });
}
