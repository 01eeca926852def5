import type { Cause, Fragility } from '../../contract/provocation.js';
import type { Arguments } from '../../contract/run.js';
import type { Attempt, TestRecord } from '../../contract/tests.js';
import type { Group, Trials } from './trials.js';

/** What the search under one cause works with. */
export interface SearchContext {
  trials: Trials;
  /** The groups that may run, in their usual order. */
  groups: readonly Group[];
  /** Whether a test is to be judged: it was selected, passed, and has not been found fragile yet. */
  isSubject(test: Pick<TestRecord, 'key'>): boolean;
  /** The arguments of the command that runs just these groups. */
  argumentsFor(groups: readonly Group[]): Arguments;
  /** The groups that are known to fail on a server which other runs have used. The search adds to them. */
  needFreshState: Set<Group>;
}

export interface Finding extends Omit<Fragility, 'replay'> {
  /** The key of the fragile test. */
  key: string;
  args: Arguments;
}

/** It is filled in as the search goes, so that a trial which cannot start loses nothing that was found before. */
export interface CauseResults {
  findings: Finding[];
  /** The runs by which each subject was first tried. */
  attempts: Attempt[];
  /** The keys of the tests that failed without the cause too, and so tell nothing about it. */
  unsettled: string[];
  gaps: string[];
}

/** The first failure among a group's subjects. */
export function failureOf(
  group: Group,
  attempts: readonly Attempt[],
  isSubject: SearchContext['isSubject'],
): Attempt | undefined {
  const keys = new Set(group.filter(isSubject).map(({ key }) => key));
  return attempts.find(({ outcome, key }) => outcome === 'failed' && keys.has(key));
}

/** Whether a test ran, and failed in none of its runs. */
export function hasPassed(key: string, attempts: readonly Attempt[]): boolean {
  const own = attempts.filter((attempt) => attempt.key === key);
  return own.length > 0 && own.every(({ outcome }) => outcome === 'passed');
}

export function findingOf(
  cause: Cause,
  { key, error }: Attempt,
  rest: Pick<Finding, 'args' | 'when' | 'cure'>,
): Finding {
  return { key, cause, error: error?.line, at: error?.at, ...rest };
}
