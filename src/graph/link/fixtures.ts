// Links tests to fixtures. With `base.extend({ cart: async ({ user }, use) => … })`, a test that asks for `cart`
// depends on the fixtures `cart` and `user`, and on every automatic fixture.

import { ALWAYS_USED, isBuiltIn, ON_DEMAND } from '../../playwright/workers/built-in-fixtures.js';
import { type Extension, type Fixture, type FixtureUse, withMembers } from '../model.js';
import type { Dependency, Place, Sources } from './graph.js';
import { declarationOf, originOf } from './names.js';

/**
 * At the end of a path, `#cart` asks a `test` object for one fixture, and `#` for the fixtures that every test gets.
 */
const FIXTURE = '#';
/** At the end of a path, depends on the `test` object but on none of its fixtures. */
const NO_FIXTURE = 'info';
/** The members of `test` that set no fixture up. */
const WITHOUT_FIXTURES = new Set([NO_FIXTURE, ...'abort expect fail fixme setTimeout skip slow step'.split(' ')]);
const KNOWN_PACKAGES = /^(@playwright\/test|playwright\/test|pwlabs(\/.*)?)$/;
/** The fixtures of pwlabs that its other fixtures use. */
const PWLABS_SHARED = new Set(
  'abortController apiRequest authOptions authSessionEnabled authToken cleanup log signal'.split(' '),
);
const PWLABS_OTHERS = new Set(
  `asUser containers interceptNetworkCall networkRecorder recurse useAbortController useContainer
  useContainerFromDockerFile useSignalWithTimeout`.split(/\s+/),
);

export function isPwlabsFixture(fixture: string): boolean {
  return PWLABS_SHARED.has(fixture) || PWLABS_OTHERS.has(fixture);
}

/** The fixtures of a `test`, through all its layers. */
export interface Pool {
  /** Every definition of each name, since an override may use the definition that it overrides. */
  fixtures: Map<string, (Fixture & { file: string })[]>;
  layers: Place[];
  /** Why the fixtures cannot be told apart. */
  fallback?: string;
  /** A layer is the project's own object, whose `extend` may do anything. */
  isCustom?: boolean;
}

export function poolOf(sources: Sources, top: Place, extension: Extension): Pool {
  const pool: Pool = { fixtures: new Map(), layers: [] };
  function addLayer(place: Place, { bases, fixtures, opaque }: Extension): void {
    if (pool.layers.some(({ file, key }) => file === place.file && key === place.key)) return;
    pool.layers.push(place);
    if (opaque) pool.fallback = 'fixtures that are spread or built at run time';
    for (const fixture of fixtures) {
      pool.fixtures.set(fixture.name, [...(pool.fixtures.get(fixture.name) ?? []), { ...fixture, file: place.file }]);
    }
    for (const [key = '', ...path] of bases) {
      const origin = originOf(sources, { file: place.file, key, path });
      if (origin && 'from' in origin) {
        if (!KNOWN_PACKAGES.test(origin.from)) pool.fallback = `fixtures over those of ${origin.from}`;
      } else if (origin?.unit.extension && origin.path.length === 0) addLayer(origin, origin.unit.extension);
      else Object.assign(pool, { fallback: 'fixtures that are built at run time', isCustom: true });
    }
  }
  addLayer(top, extension);
  return pool;
}

/** What one use of an extended `test` depends on. The place's path says which use it is. */
export function extensionDependencies(sources: Sources, place: Place, extension: Extension, pool: Pool): Dependency[] {
  const { file, key, path = [] } = place;
  const [use = ''] = path;
  const bases = (...end: string[]): Dependency[] =>
    extension.bases.map(([name = '', ...rest]) => ({ file, key: name, path: [...rest, ...end] }));
  if (path.length === 0) {
    const removed = [...(sources.editOf(file)?.keys ?? [])].filter((other) => other.startsWith(`${key} fixture `));
    return [
      ...bases(),
      ...[...extension.fixtures.map((each) => each.key), ...removed].map((other) => ({ file, key: other })),
    ];
  }
  if (WITHOUT_FIXTURES.has(use) && !pool.isCustom && !extension.opaque) return bases(NO_FIXTURE);
  if (pool.fallback || !use.startsWith(FIXTURE))
    return [{ file, key, fallback: use.startsWith(FIXTURE) ? pool.fallback : undefined }];

  const slot = (name: string): Dependency => ({ file, key, path: [FIXTURE + name] });
  const isKnown = (name: string): boolean => pool.fixtures.has(name) || isBuiltIn(name) || isPwlabsFixture(name);
  const name = use.slice(FIXTURE.length);
  if (!name) {
    // Playwright rejects the whole pool if one fixture asks for a fixture that does not exist.
    const concernsAll = ({ auto, requested }: Fixture): boolean => auto || !(requested ?? []).every(isKnown);
    const always = [...pool.fixtures].filter(([, layers]) => layers.some(concernsAll)).map(([each]) => each);
    return [...bases(NO_FIXTURE), ...[...always, ...ALWAYS_USED, ...PWLABS_SHARED].map(slot)];
  }

  const definitions = pool.fixtures.get(name) ?? [];
  const isBasic = isBuiltIn(name) || PWLABS_SHARED.has(name);
  const implied =
    ON_DEMAND.get(name) ?? (isBasic || (definitions[0] && !PWLABS_OTHERS.has(name)) ? [] : [...ON_DEMAND.keys()]);
  return [
    // Every layer counts, since the edit may have removed the fixture from any of them.
    ...pool.layers.map((layer) => ({ file: layer.file, key: `${layer.key} fixture ${name}` })),
    ...definitions.flatMap(
      ({ requested }) => requested?.map(slot) ?? { file, key, fallback: 'a fixture that is built at run time' },
    ),
    ...[...implied, ...sources.fixturesRequestedInConfig(name)].map(slot),
  ];
}

/** The fixtures that a test or a hook depends on. A hook takes its fixtures from the test that it runs for. */
export function fixtureDependencies(
  sources: Sources,
  file: string,
  runner: string,
  { requested, values = [] }: FixtureUse,
): Dependency[] {
  if (!requested) return [{ file, key: runner, fallback: 'a test or hook whose function is not written in place' }];
  const names = ['', ...requested, ...destructuredBy(sources, file, values)];
  return names.map((name) => ({ file, key: runner, path: [FIXTURE + name] }));
}

/** Whether a name refers to a Playwright `test` object, so that the titles passed to it are the tests' real titles. */
export function isRunner(sources: Sources, file: string, name: string): boolean {
  const origin = originOf(sources, { file, key: name });
  if (origin && 'from' in origin) return /^(test|default)$/.test(origin.path.at(-1) ?? 'default');
  return origin?.unit.extension !== undefined && origin.path.length === 0;
}

/** The fixtures that the functions behind some names would ask for, if `test.use` made fixtures of those functions. */
function destructuredBy(sources: Sources, file: string, refs: Iterable<string>, seen = new Set<object>()): string[] {
  return [...refs].flatMap((ref) => {
    const [key = '', ...path] = ref.split('.');
    const origin = declarationOf(sources, { file, key, path });
    if (!origin || seen.has(origin.unit)) return [];
    seen.add(origin.unit);
    return withMembers(sources.moduleOf(origin.file), origin.key).flatMap((unit) => [
      ...(unit.destructuredNames ?? []),
      ...destructuredBy(sources, origin.file, unit.refs, seen),
    ]);
  });
}
