import { compareText } from '../../shared/text.js';
import { keyOf } from '../test-name.js';
import { decodeSet, encodeSet } from './file-set.js';
import { commitOf, type Entry, type Profile, VERSION } from './format.js';

/** An entry, with the profile whose `files` its sets index. */
interface Source {
  entry: Entry;
  from: Profile;
}

/**
 * The profile after some parts. A test that passed replaces its record. One that failed may have stopped early, so
 * it only adds files to its record. One that did not finish changes nothing. The order of the parts does not matter.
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
      ({ entry }) => now.has(key) || (specExists(entry.spec) && !seenWhole.has(keyOf({ ...entry, title: [] }))),
    );
    const fresh = (now.get(key) ?? []).filter(({ entry }) => entry.status !== 'unfinished').sort(byWorth);
    return fresh[0] && !fresh[0].entry.status ? fresh : [...earlier, ...fresh];
  });
  const { commit, recordedAt } = parts.reduce((a, b) => (byNewest(a, b) <= 0 ? a : b));
  const { files, tests } = joinRecords(records, commit);
  return { version: VERSION, commit, recordedAt, files, tests: tests.map(({ status, ...entry }) => entry) };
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
  return new Set(isWhole ? parts.flatMap(({ tests }) => tests.map((entry) => keyOf({ ...entry, title: [] }))) : []);
}

function groupByTest(profiles: readonly Profile[]): Map<string, Source[]> {
  const groups = new Map<string, Source[]>();
  for (const from of profiles) {
    for (const entry of from.tests) {
      const key = keyOf(entry);
      groups.set(key, [...(groups.get(key) ?? []), { entry, from }]);
    }
  }
  return groups;
}

/** Makes one entry of each record: the facts of its first source, and the files of all. */
function joinRecords(records: readonly Source[][], commit: string | null): Pick<Profile, 'files' | 'tests'> {
  const { files, unite } = reindex(records.flat());
  const tests = records.flatMap((sources): Entry[] => {
    if (!sources[0]) return [];
    const { spec, title, project, ms, status } = sources[0].entry;
    const own = commitOf(sources[0].entry, sources[0].from);
    const [loaded, ran] = [unite(sources, 'loaded') || undefined, unite(sources, 'ran') || undefined];
    return [{ spec, title, project, ms, loaded, ran, commit: own === commit ? undefined : own, status }];
  });
  return { files, tests: tests.sort((a, b) => compareText(keyOf(a), keyOf(b))) };
}

/** A sorted list of the files that the sources name, and the means to write their sets against it. */
function reindex(all: readonly Source[]): {
  files: string[];
  unite(sources: readonly Source[], set: 'loaded' | 'ran'): string;
} {
  const used = new Map<Profile, Uint8Array>();
  for (const { entry, from } of all) {
    const marks = used.get(from) ?? new Uint8Array(from.files.length);
    for (const set of [entry.loaded, entry.ran]) for (const index of decodeSet(set ?? '')) marks[index] = 1;
    used.set(from, marks);
  }
  const names = [...used].flatMap(([{ files }, marks]) => files.filter((_, index) => marks[index]));
  const files = [...new Set(names)].sort(compareText);
  const places = new Map(files.map((file, index) => [file, index]));
  const moves = new Map([...used.keys()].map((from) => [from, from.files.map((file) => places.get(file) ?? 0)]));

  function unite(sources: readonly Source[], set: 'loaded' | 'ran'): string {
    const marks = new Uint8Array(files.length);
    for (const { entry, from } of sources) {
      const move = moves.get(from) ?? [];
      for (const index of decodeSet(entry[set] ?? '')) marks[move[index] ?? 0] = 1;
    }
    const indexes: number[] = [];
    for (let index = marks.indexOf(1); index >= 0; index = marks.indexOf(1, index + 1)) indexes.push(index);
    return encodeSet(indexes);
  }
  return { files, unite };
}

/** Passed before failed before unfinished; then the newest, then the slowest. */
function byWorth(a: Source, b: Source): number {
  return compareText(a.entry.status ?? '', b.entry.status ?? '') || byNewest(a.from, b.from) || b.entry.ms - a.entry.ms;
}

function byNewest(a: Profile, b: Profile): number {
  return compareText(`${b.recordedAt} ${b.commit}`, `${a.recordedAt} ${a.commit}`);
}
