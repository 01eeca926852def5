import { memoize } from '../../shared/memoize.js';
import { compareText } from '../../shared/text.js';
import { addCalls, type Called, readCalls, sizesOf, writeCalls } from './calls.js';
import type { Entry, Profile } from './format.js';
import { decodeSet, encodeSet } from './index-set.js';

/** An entry, with the profile whose lists its sets index. */
export interface Source {
  entry: Entry;
  from: Profile;
}

interface Reindexed extends Pick<Profile, 'files' | 'functions'> {
  unite(sources: readonly Source[]): Pick<Entry, 'loaded' | 'ran' | 'calls'>;
}

/** Sorted lists of what some sources name, and the means to write their sets against those. The newest come first. */
export function reindex(all: readonly Source[]): Reindexed {
  const used = new Map<Profile, Uint8Array>();
  for (const { entry, from } of all) {
    const marks = used.get(from) ?? new Uint8Array(from.files.length);
    for (const set of [entry.loaded, entry.ran]) for (const index of decodeSet(set ?? '')) marks[index] = 1;
    used.set(from, marks);
  }
  const namesIn = new Map<string, string[]>();
  for (const [from, marks] of used) {
    for (const [index, file] of from.files.entries()) {
      if (marks[index] && !namesIn.get(file)?.length) namesIn.set(file, from.functions?.[index] ?? []);
    }
  }
  const files = [...namesIn.keys()].sort(compareText);
  const functions = files.map((file) => namesIn.get(file) ?? []);
  const places = new Map(files.map((file, index) => [file, index]));
  const sizes = sizesOf({ files, functions });

  /** For each of a profile's files its new place, and for each function that it has now, the old place or -1. */
  const movesOf = memoize((from: Profile) => ({
    oldSizes: sizesOf(from),
    moves: from.files.map((file, index) => {
      const old = new Map(from.functions?.[index]?.map((name, place) => [name, place]));
      const olds = namesIn.get(file)?.map((name) => old.get(name) ?? -1) ?? [];
      const isSame = olds.length === old.size && olds.every((place, at) => place === at);
      return { to: places.get(file) ?? 0, olds: isSame ? undefined : olds };
    }),
  }));

  function unite(sources: readonly Source[]): ReturnType<Reindexed['unite']> {
    const isLoaded = new Uint8Array(files.length);
    const called: Called = new Map();
    for (const { entry, from } of sources) {
      const { oldSizes, moves } = movesOf(from);
      for (const file of decodeSet(entry.loaded ?? '')) isLoaded[moves[file]?.to ?? 0] = 1;
      for (const [file, ran] of readCalls(entry, oldSizes)) {
        const { to = 0, olds } = moves[file] ?? {};
        // A function that is newer than a record may be run by it now.
        addCalls(called, to, olds?.flatMap((old, place) => (old < 0 || ran.includes(old) ? place : [])) ?? ran);
      }
    }
    const loaded: number[] = [];
    for (let index = isLoaded.indexOf(1); index >= 0; index = isLoaded.indexOf(1, index + 1)) loaded.push(index);
    const { ran, calls } = writeCalls(called, sizes);
    const isByFile = loaded.length === 0 || sources.some(({ entry }) => entry.loaded && entry.calls === undefined);
    return { loaded: encodeSet(loaded) || undefined, ran: ran || undefined, calls: isByFile ? undefined : calls };
  }
  return { files, functions, unite };
}
