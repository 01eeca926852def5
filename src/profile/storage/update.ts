import { compareText } from '../../shared/text.js';
import { commitOf, type Entry, keyOfEntry, type Profile, VERSION } from './format.js';
import { reindex, type Source } from './reindex.js';

/**
 * The profile after some parts. A test that passed replaces its record. One that failed may have stopped early, so
 * it only adds to its record. One that did not finish changes nothing. The order of the parts does not matter.
 */
export function updateProfile(
  old: Profile | undefined,
  parts: readonly [Profile, ...Profile[]],
  specExists: (spec: string) => boolean,
): Profile {
  const before = groupByTest(old ? [old] : []);
  const now = groupByTest(parts);
  const seenWhole = specsSeenWhole(parts);
  const records = [...new Set([...before.keys(), ...now.keys()])].map((key) => {
    const earlier = (before.get(key) ?? []).filter(
      ({ entry }) => now.has(key) || (specExists(entry.spec) && !seenWhole.has(keyOfEntry({ ...entry, title: [] }))),
    );
    const fresh = (now.get(key) ?? []).filter(({ entry }) => entry.status !== 'unfinished').sort(byWorth);
    return fresh[0] && !fresh[0].entry.status ? fresh : [...earlier, ...fresh];
  });
  const { commit, recordedAt } = parts.reduce((a, b) => (byNewest(a, b) <= 0 ? a : b));
  const { tests, ...lists } = joinRecords(records, commit);
  return { version: VERSION, commit, recordedAt, ...lists, tests: tests.map(({ status, ...entry }) => entry) };
}

/** A part in its stored form: sorted, and with one entry for a test that was repeated. */
export function normalizePart(part: Profile): Profile {
  const records = [...groupByTest([part]).values()].map((sources) => sources.sort(byWorth));
  return { ...part, ...joinRecords(records, part.commit) };
}

/** The shards that the parts' own totals call for, and that are not among them, as "2/4". */
export function missingShards(parts: readonly Profile[]): string[] {
  const present = new Set(parts.map(({ part }) => `${part?.current}/${part?.total}`));
  return [...new Set(parts.map(({ part }) => part?.total ?? 0))]
    .flatMap((total) => Array.from({ length: total }, (_, index) => `${index + 1}/${total}`))
    .filter((shard) => !present.has(shard));
}

/** The specs, each with its project, of which the parts list every test: a test that they lack there is gone. */
function specsSeenWhole(parts: readonly Profile[]): Set<string> {
  const isWhole = parts.every(({ part }) => part?.unfiltered) && missingShards(parts).length === 0;
  return new Set(
    isWhole ? parts.flatMap(({ tests }) => tests.map((entry) => keyOfEntry({ ...entry, title: [] }))) : [],
  );
}

function groupByTest(profiles: readonly Profile[]): Map<string, Source[]> {
  const groups = new Map<string, Source[]>();
  for (const from of profiles) {
    for (const entry of from.tests) {
      const key = keyOfEntry(entry);
      groups.set(key, [...(groups.get(key) ?? []), { entry, from }]);
    }
  }
  return groups;
}

/** Makes one entry of each record: the facts of its first source, and the coverage of all. */
function joinRecords(
  records: readonly Source[][],
  commit: string | null,
): Pick<Profile, 'files' | 'functions' | 'tests'> {
  const { files, functions, unite } = reindex(records.flat().sort((a, b) => byNewest(a.from, b.from)));
  const tests = records.flatMap((sources): Entry[] => {
    if (!sources[0]) return [];
    const { spec, title, project, ms, server, reads, status } = sources[0].entry;
    const own = commitOf(sources[0].entry, sources[0].from);
    const sets = unite(sources);
    return [{ spec, title, project, ms, ...sets, server, reads, commit: own === commit ? undefined : own, status }];
  });
  const nameOf = ({ spec, title, project }: Entry): string => JSON.stringify([spec, title, project]);
  return { files, functions, tests: tests.sort((a, b) => compareText(nameOf(a), nameOf(b))) };
}

/** Passed before failed before unfinished; then the newest, then the slowest. */
function byWorth(a: Source, b: Source): number {
  return compareText(a.entry.status ?? '', b.entry.status ?? '') || byNewest(a.from, b.from) || b.entry.ms - a.entry.ms;
}

function byNewest(a: Profile, b: Profile): number {
  return compareText(`${b.recordedAt} ${b.commit}`, `${a.recordedAt} ${a.commit}`);
}
