// A test's `calls` index the functions of just those files that it `ran`, laid end to end. Most tests run few of the
// files, so this is many times smaller than a set over all functions.

import type { Entry, Profile } from './format.js';
import { decodeSet, encodeSet, setHas, sumBelow } from './index-set.js';

/** How many functions each file has. */
export function sizesOf({ files, functions }: Pick<Profile, 'files' | 'functions'>): number[] {
  return files.map((_, index) => functions?.[index]?.length ?? 0);
}

/** Whether a test ran any of some functions of a file. A record by file is taken to have run all of its files'. */
export function hasCalled(
  { ran = '', calls }: Entry,
  sizes: readonly number[],
  file: number,
  places: readonly number[],
): boolean {
  if (!setHas(ran, file)) return false;
  const start = calls === undefined ? 0 : sumBelow(ran, file, sizes);
  return calls === undefined || places.some((place) => setHas(calls, start + place));
}

/** For each file that a test ran, the places of the functions that it ran, ascending. */
export type Called = Map<number, number[]>;

export function readCalls({ ran = '', calls = '' }: Pick<Entry, 'ran' | 'calls'>, sizes: readonly number[]): Called {
  const indexes = decodeSet(calls);
  const called: Called = new Map();
  let [start, next] = [0, 0];
  for (const file of decodeSet(ran)) {
    const [places, end]: [number[], number] = [[], start + (sizes[file] ?? 0)];
    for (; (indexes[next] ?? end) < end; next++) places.push((indexes[next] ?? 0) - start);
    called.set(file, places);
    start = end;
  }
  return called;
}

export function writeCalls(called: Called, sizes: readonly number[]): { ran: string; calls: string } {
  const files = [...called.keys()].sort((a, b) => a - b);
  const indexes: number[] = [];
  let start = 0;
  for (const file of files) {
    for (const place of called.get(file) ?? []) indexes.push(start + place);
    start += sizes[file] ?? 0;
  }
  return { ran: encodeSet(files), calls: encodeSet(indexes) };
}

export function addCalls(called: Called, file: number, places: number[]): void {
  const known = called.get(file);
  called.set(file, known ? [...new Set([...known, ...places])].sort((a, b) => a - b) : places);
}
