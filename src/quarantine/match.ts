import path from 'node:path';
import type { TestCase } from '@playwright/test/reporter';
import type { QuarantinedTest } from '../contract/notes.js';
import { placeOf } from '../playwright/reporting/summary.js';
import type { QuarantineEntry } from './schema.js';

/** An entry, and the run's tests that it names: one for each project and repeat. */
export interface Match {
  entry: QuarantineEntry;
  /** The entry's file, as an absolute path. */
  file: string;
  /** All the run's tests in that file. */
  inFile: TestCase[];
  tests: TestCase[];
}

export interface Roots {
  /** The folder of pwlabs' config. */
  dir: string;
  /** Playwright's root folder. */
  rootDir: string;
}

export function matchEntries(entries: readonly QuarantineEntry[], all: readonly TestCase[], roots: Roots): Match[] {
  const byFile = new Map(entries.map(({ file }): [string, TestCase[]] => [path.resolve(roots.dir, file), []]));
  for (const test of all) {
    // A test that a helper declares is in two files: the spec's and the helper's.
    for (const file of new Set([path.resolve(roots.rootDir, placeOf(test).spec), test.location.file])) {
      byFile.get(file)?.push(test);
    }
  }
  return entries.map((entry) => {
    const file = path.resolve(roots.dir, entry.file);
    const inFile = byFile.get(file) ?? [];
    return { entry, file, inFile, tests: inFile.filter((test) => titlesOf(test).includes(entry.title)) };
  });
}

export function quarantinedIn(matches: readonly Match[]): QuarantinedTest[] {
  return matches.flatMap(({ entry: { reason, until }, tests }) => tests.map(({ id }) => ({ id, reason, until })));
}

/** The day of `until` is the last of the quarantine, in UTC, so that every machine agrees. */
export function isExpired({ until }: QuarantineEntry, now: Date): boolean {
  return until !== undefined && until < now.toISOString().slice(0, 10);
}

/** The titles that an entry may call a test by. */
export function titlesOf(test: TestCase): string[] {
  const { titles } = placeOf(test);
  return [test.title, titles.join(' › '), titles.join(' > ')];
}
