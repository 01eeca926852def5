import type { Cause } from '../../contract/provocation.js';
import { count } from '../../shared/text.js';
import { type CauseResults, type Finding, failureOf, findingOf, hasPassed, type SearchContext } from './findings.js';
import type { Group } from './trials.js';
import { wordingOf } from './wording.js';

type Disturbance = Exclude<Cause, 'order'>;

/** Each takes a start of Playwright, and so many are most likely one fault in code that they share. */
const MOST_SUSPECTS = 25;

/**
 * Runs each subject under a cause, on the servers that are up. A test that then fails without the cause too has most
 * likely met what earlier runs left behind, so it is tried again from fresh state.
 */
export async function searchByDisturbance(
  cause: Disturbance,
  context: SearchContext,
  results: CauseResults,
): Promise<void> {
  const { groups, isSubject, needFreshState } = context;
  const subjects = groups.filter((group) => group.some(isSubject));
  const onUsedServers = subjects.filter((group) => !needFreshState.has(group));
  for (const { group } of await tryGroups(onUsedServers, { cause, needsFreshState: false }, context, results)) {
    needFreshState.add(group);
  }

  const onFreshServers = subjects.filter((group) => needFreshState.has(group));
  const triedAgain = new Set(onFreshServers.flat().map(({ key }) => key));
  results.attempts = results.attempts.filter(({ key }) => !triedAgain.has(key));
  const unsettled = await tryGroups(onFreshServers, { cause, needsFreshState: true }, context, results);
  results.unsettled.push(...unsettled.map(({ finding }) => finding.key));
}

/**
 * A test that fails under the cause must fail in its replay too, and then pass without the cause.
 * Gives those that did not pass then.
 */
async function tryGroups(
  groups: readonly Group[],
  { cause, needsFreshState }: { cause: Disturbance; needsFreshState: boolean },
  { trials, isSubject, argumentsFor }: SearchContext,
  results: CauseResults,
): Promise<{ group: Group; finding: Finding }[]> {
  if (groups.length === 0) return [];
  const attempts = await trials.run(groups, { cause, needsFreshState, workers: cause === 'parallel' ? 2 : undefined });
  results.attempts.push(...attempts);
  const suspects = groups.filter((group) => failureOf(group, attempts, isSubject));
  if (suspects.length > MOST_SUSPECTS) {
    const rest = count(suspects.length - MOST_SUSPECTS, 'more test');
    results.gaps.push(`${rest} failed once under ${cause}; only the first ${MOST_SUSPECTS} were looked into.`);
  }

  const confirmed: { group: Group; finding: Finding }[] = [];
  for (const group of suspects.slice(0, MOST_SUSPECTS)) {
    const args = argumentsFor([group]);
    const failure = failureOf(group, await trials.run([group], { args, cause, needsFreshState }), isSubject);
    if (failure) confirmed.push({ group, finding: findingOf(cause, failure, { args, ...wordingOf(cause, failure) }) });
  }
  if (confirmed.length === 0) return [];

  // Backwards, so that a test whose replay fails only for want of the one before it fails here too.
  const backwards = confirmed.map(({ group }) => group).reverse();
  const control = await trials.run(backwards, { isOrdered: true, workers: 1, needsFreshState });
  results.findings.push(...confirmed.flatMap(({ finding }) => (hasPassed(finding.key, control) ? finding : [])));
  return confirmed.filter(({ finding }) => !hasPassed(finding.key, control));
}
