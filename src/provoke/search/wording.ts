import type { Cause } from '../../contract/provocation.js';
import type { Attempt } from '../../contract/tests.js';
import { listOf } from '../../shared/text.js';
import { HELD, marksOf } from '../marks.js';
import { titleOf } from './gaps.js';
import type { Group } from './trials.js';

export interface Wording {
  when: string;
  cure: string;
}

const WORDINGS: Record<Exclude<Cause, 'order'>, Wording> = {
  'slow-network': {
    when: 'the network is slow',
    cure: 'Await the response, or an assertion that retries until it shows, in place of a sleep or a single read.',
  },
  'slow-page': {
    when: "the page's timers and animations take longer",
    cure: 'Await an assertion on the end state in place of a sleep, or drive the timers with page.clock.',
  },
  'slow-test': {
    when: 'it pauses after each action',
    cure: 'Start waiting for an event before the action that causes it, and assert on what stays on the page.',
  },
  parallel: {
    when: 'two copies of it run at once',
    cure: 'Give each run an account, a file or a record of its own.',
  },
  clock: {
    when: 'midnight passes in the page, in another time zone',
    cure: 'Set the time with page.clock, and the zone with timezoneId.',
  },
  random: {
    when: 'Math.random gives nearly the same number twice',
    cure: 'Make ids with crypto.randomUUID().',
  },
};

export function wordingOf(cause: keyof typeof WORDINGS, failure: Attempt): Wording {
  const held = marksOf(failure, HELD);
  const wording = WORDINGS[cause];
  return held.length > 0 ? { ...wording, when: `${wording.when} (held: ${held.join(', ')})` } : wording;
}

/** `before` are the groups that it takes to make the test fail. */
export function orderWordingOf(before: readonly Group[]): Wording {
  if (before.length === 0) {
    return {
      when: 'it runs without the tests before it',
      cure: 'Have it set up what it needs, or put the tests that belong together in a serial group.',
    };
  }
  return {
    when: `it runs after ${listOf(before.flat().map(titleOf))}`,
    cure: 'Have each test remove what it leaves behind, or work on data of its own.',
  };
}
