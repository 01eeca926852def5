// Which tests the entries of a quarantine name.

import path from 'node:path';
import type { TestRecord } from '../contract/tests.js';
import { realPathOf } from '../shared/system/files.js';

export interface QuarantineEntry {
  /** Relative to the folder of pwlabs' config. */
  file: string;
  title: string;
  reason: string;
  until?: string | undefined;
}

/** An entry, and the run's tests that it names: one for each project. */
export interface Match {
  entry: QuarantineEntry;
  /** The real path of the entry's file. */
  file: string;
  /** All the run's tests in that file. */
  inFile: TestRecord[];
  tests: TestRecord[];
  isExpired: boolean;
}

export interface Quarantine {
  /** Their files are real paths. */
  entries: { entry: QuarantineEntry; file: string }[];
  /** Such as "2027-03-01". It is in UTC, so that every machine agrees. */
  today: string;
}

/** `dir` is the folder of pwlabs' config. */
export function quarantineOf(entries: readonly QuarantineEntry[], dir: string): Quarantine {
  return {
    entries: entries.map((entry) => ({ entry, file: realPathOf(path.resolve(dir, entry.file)) })),
    today: new Date().toISOString().slice(0, 10),
  };
}

/** The day of `until` is the last day of a quarantine. */
export function matchEntries({ entries, today }: Quarantine, all: readonly TestRecord[]): Match[] {
  return entries.map(({ entry, file }) => {
    const inFile = all.filter((test) => test.file === file || test.declaredIn === file);
    // An entry that burn-in printed has the title with its secrets masked.
    const isNamed = ({ titlePath, rawTitlePath }: TestRecord): boolean =>
      [titlePath, rawTitlePath].flatMap(spellingsOf).includes(entry.title);
    const isExpired = entry.until !== undefined && entry.until < today;
    return { entry, file, inFile, tests: inFile.filter(isNamed), isExpired };
  });
}

/** The tests that are under a quarantine which is still in force. */
export function quarantinedAmong(quarantine: Quarantine, all: readonly TestRecord[]): Map<TestRecord, QuarantineEntry> {
  const inForce = matchEntries(quarantine, all).filter(({ isExpired }) => !isExpired);
  return new Map(inForce.flatMap(({ entry, tests }) => tests.map((test) => [test, entry] as const)));
}

/** The titles that an entry may call a test by. */
export function spellingsOf(titlePath: readonly string[]): string[] {
  return [titlePath.at(-1) ?? '', titlePath.join(' › '), titlePath.join(' > ')];
}
