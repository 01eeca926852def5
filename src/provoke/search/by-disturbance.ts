import type { Cause } from '../../contract/provocation.js';
import { count } from '../../shared/text.js';
import { type CauseResults, failureOf, findingOf, hasPassed, type SearchContext } from './findings.js';
import type { Group } from './trials.js';
import { wordingOf } from './wording.js';

type Disturbance = Exclude<Cause, 'order'>;

/** Each takes two starts of Playwright, and so many are most likely one fault in code that they share. */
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
  results.unsettled.push(...unsettled.map(({ key }) => key));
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
): Promise<{ group: Group; key: string }[]> {
  if (groups.length === 0) return [];
  const attempts = await trials.run(groups, { cause, needsFreshState, workers: cause === 'parallel' ? 2 : undefined });
  results.attempts.push(...attempts);
  const suspects = groups.filter((group) => failureOf(group, attempts, isSubject));
  if (suspects.length > MOST_SUSPECTS) {
    const rest = count(suspects.length - MOST_SUSPECTS, 'more test');
    results.gaps.push(`${rest} failed once under ${cause}; only the first ${MOST_SUSPECTS} were looked into.`);
  }

  const unsettled: { group: Group; key: string }[] = [];
  let isSpoilt = false;
  for (const group of suspects.slice(0, MOST_SUSPECTS)) {
    const args = argumentsFor([group]);
    const replay = await trials.run([group], { args, cause, needsFreshState: needsFreshState || isSpoilt });
    const failure = failureOf(group, replay, isSubject);
    isSpoilt = false;
    if (!failure) continue;
    // Alone and at once, since another test could clear up what made the replay fail.
    isSpoilt = !hasPassed(failure.key, await trials.run([group], { workers: 1, needsFreshState }));
    if (isSpoilt) unsettled.push({ group, key: failure.key });
    else results.findings.push(findingOf(cause, failure, { args, ...wordingOf(cause, failure) }));
  }
  return unsettled;
}
