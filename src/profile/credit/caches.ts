// Code may keep what it has read. The tests that then get it from there rest on the file too, though they read nothing.

import { firstWhere } from '../../shared/first-where.js';
import { memoize } from '../../shared/memoize.js';
import type { Read, Slice } from '../coverage/journal.js';
import type { Credit, RecordedTest } from './periods.js';
import type { ServerWork } from './work.js';

/** Where a module can keep a value from one test to the next. */
const STATE = /^(export )?((let|var) |const .*=\s*(new Map|\{\}))|\?\?=|\|\|=|memoize/m;
const WORKER_FIXTURE = /\bscope:\s*['"]worker/;

/** What the text of the tests' own code says. A worker has no coverage to show who used a cache. */
export interface TestCode {
  hasState(file: string): boolean;
  hasWorkerFixture(file: string): boolean;
  /** The tests whose spec is a file, or imports it. */
  usersOf(file: string): Credit[0];
}

export function testCodeOf(
  { ledger: { locator } }: ServerWork,
  tests: readonly RecordedTest[],
  importedBy: (files: string[]) => Set<string>,
): TestCode {
  const loadedBy = memoize((spec) => importedBy([spec]).add(spec));
  return {
    hasState: memoize((file) => STATE.test(locator.read(file) ?? '')),
    hasWorkerFixture: memoize((file) => WORKER_FIXTURE.test(locator.read(file) ?? '')),
    usersOf: memoize((file) => {
      const users = tests.filter(({ spec }) => loadedBy(spec).has(file));
      return users.length > 0 ? users.map(({ id }) => id) : 'all';
    }),
  };
}

export function readsAFileTwice(reads: readonly Read[]): boolean {
  return new Set(reads.map(({ pid, file }) => `${pid} ${file}`)).size < reads.length;
}

/**
 * Gives the function that finds the tests which may have got what a server read from a cache. A function that leads to
 * a read, never twice of one file, is taken to cache wherever it was called more often than it read.
 */
export function serverCacheFinder({ slices, periods }: ServerWork, all: readonly Read[]): (read: Read) => string[][] {
  const readsAt = memoize((): Read[] => []);
  const runsAt = memoize((): [Slice, number][] => []);
  for (const read of all.toSorted((a, b) => a.at - b.at))
    for (const site of new Set(read.chain)) readsAt(`${read.pid} ${site}`).push(read);
  for (const slice of slices)
    for (const [site, calls] of slice.sites) runsAt(`${slice.pid} ${site}`).push([slice, calls]);

  const usersAt = memoize((place): string[] => {
    const reads = readsAt(place);
    if (readsAFileTwice(reads)) return [];
    const readsBefore = (time: number): number => firstWhere(reads, ({ at }) => at >= time);
    const skipping = runsAt(place).filter(([{ from, to }, calls]) => calls > readsBefore(to) - readsBefore(from));
    return [...new Set(skipping.flatMap(([{ from, to }]) => periods.testsDuring(from, to)))];
  });
  return ({ pid, chain }) => chain.map((site) => usersAt(`${pid} ${site}`));
}
