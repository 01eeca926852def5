import type { Cause } from '../../contract/provocation.js';
import { type Answer, failureOf, findingOf, hasPassed, type Inquiry } from './inquiry.js';
import type { Attempt } from './notes.js';
import type { Group } from './trials.js';
import { wordingOf } from './wording.js';

/** Runs each subject under a cause. One that fails must fail once more, and then pass without it. */
export async function searchByDisturbance(
  cause: Exclude<Cause, 'order'>,
  { trials, groups, isSubject, argumentsFor }: Inquiry,
): Promise<Answer> {
  const failingAmong = (tried: readonly Group[], attempts: readonly Attempt[]) =>
    tried.flatMap((group) => {
      const failure = failureOf(group, attempts, isSubject);
      return failure ? { group, failure } : [];
    });

  const subjects = groups.filter((group) => group.some(isSubject));
  const attempts = await trials.run(subjects, { cause });
  // Backwards and one at a time, so that a test which failed only through another's failure does not fail again.
  const suspects = failingAmong(subjects, attempts)
    .map(({ group }) => group)
    .reverse();
  const isAlone = cause !== 'parallel';
  const again = suspects.length > 0 ? failingAmong(suspects, await trials.run(suspects, { cause, isAlone })) : [];
  const confirmed = again.map(({ group }) => group);
  const control = confirmed.length > 0 ? await trials.run(confirmed, { isAlone: true }) : [];

  return {
    attempts,
    findings: again
      .filter(({ failure }) => hasPassed(failure, control))
      .map(({ group, failure }) =>
        findingOf(cause, failure, { args: argumentsFor([group]), ...wordingOf(cause, failure) }),
      ),
    unsettled: again.map(({ failure }) => failure).filter((failure) => !hasPassed(failure, control)),
  };
}
