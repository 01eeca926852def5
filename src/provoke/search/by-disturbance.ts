import type { Cause } from '../../contract/provocation.js';
import { count } from '../../shared/text.js';
import { type Answer, type Finding, failureOf, findingOf, hasPassed, type Inquiry } from './inquiry.js';
import type { Group } from './trials.js';
import { wordingOf } from './wording.js';

/** Each takes a start of Playwright, and so many are most likely one fault in code that they share. */
const MOST_SUSPECTS = 25;

/** Runs each subject under a cause. One that fails must fail in its replay too, and then pass without the cause. */
export async function searchByDisturbance(
  cause: Exclude<Cause, 'order'>,
  { trials, groups, isSubject, argumentsFor }: Inquiry,
  answer: Answer,
): Promise<void> {
  const subjects = groups.filter((group) => group.some(isSubject));
  answer.attempts.push(...(await trials.run(subjects, { cause })));
  const suspects = subjects.filter((group) => failureOf(group, answer.attempts, isSubject));
  if (suspects.length > MOST_SUSPECTS) {
    const rest = count(suspects.length - MOST_SUSPECTS, 'more test');
    answer.gaps.push(`${rest} failed once under ${cause}; only the first ${MOST_SUSPECTS} were looked into.`);
  }

  const confirmed = new Map<Group, Finding>();
  for (const group of suspects.slice(0, MOST_SUSPECTS)) {
    const args = argumentsFor([group]);
    const failure = failureOf(group, await trials.replay(args, cause), isSubject);
    if (failure) confirmed.set(group, findingOf(cause, failure, { args, ...wordingOf(cause, failure) }));
  }
  if (confirmed.size === 0) return;

  // Backwards, so that a test whose replay fails only for want of the one before it fails here too.
  const control = await trials.run([...confirmed.keys()].reverse(), { isAlone: true });
  for (const finding of confirmed.values()) {
    if (hasPassed(finding.test, control)) answer.findings.push(finding);
    else answer.unsettled.push(finding.test);
  }
}
