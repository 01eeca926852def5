import type { Cause, Fragility } from '../../contract/provocation.js';
import type { Arguments } from '../../contract/run.js';
import { type Attempt, keyOf, type TestName } from './notes.js';
import type { Group, Trials } from './trials.js';

/** What the search under one cause has to work with. */
export interface Inquiry {
  trials: Trials;
  /** The groups that may run, in their usual order. */
  groups: readonly Group[];
  /** Whether a test is to be judged: it was selected, passed, and has not been found fragile yet. */
  isSubject(test: TestName): boolean;
  /** The arguments of the command that runs just these groups. */
  argumentsFor(groups: readonly Group[]): Arguments;
}

export interface Finding extends Omit<Fragility, 'replay'> {
  test: TestName;
  args: Arguments;
}

/** It is filled in as the search goes, so that a trial which cannot start loses nothing that was found before. */
export interface Answer {
  findings: Finding[];
  /** The runs by which each subject was first tried. */
  attempts: Attempt[];
  /** Those that failed without the cause too, and so tell nothing about it. */
  unsettled: TestName[];
  gaps: string[];
}

/** The first failure among a group's subjects. */
export function failureOf(
  group: Group,
  attempts: readonly Attempt[],
  isSubject: Inquiry['isSubject'],
): Attempt | undefined {
  const keys = new Set(group.filter(isSubject).map(keyOf));
  return attempts.find((attempt) => attempt.hasFailed && keys.has(keyOf(attempt)));
}

/** Whether a test ran, and failed in none of its runs. */
export function hasPassed(test: TestName, attempts: readonly Attempt[]): boolean {
  const own = attempts.filter((attempt) => keyOf(attempt) === keyOf(test));
  return own.length > 0 && own.every(({ hasFailed }) => !hasFailed);
}

export function findingOf(cause: Cause, failure: Attempt, rest: Pick<Finding, 'args' | 'when' | 'cure'>): Finding {
  return { test: failure, cause, error: failure.error, at: failure.at, ...rest };
}
