import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import type { Answer, Fetches, Slice } from '../coverage/journal.js';
import type { Ledger } from '../mapping/ledger.js';
import type { Credit, Periods } from './periods.js';

/** What is known of the work of the servers. */
export interface ServerWork {
  ledger: Ledger;
  slices: readonly Slice[];
  answers: readonly Answer[];
  periods: Periods;
  /** The tests that asked for a path. */
  askersOf(address: string): Credit[0];
  /** The tests that may rest on what a process did once and kept. */
  usersOf(pid: number): Credit[0];
}

/** A process that was there before the tests serves them all. One that a test started serves those of its lifetime. */
export function usersFinder({
  slices,
  answers,
  periods,
}: Pick<ServerWork, 'slices' | 'answers' | 'periods'>): ServerWork['usersOf'] {
  const events = [...slices, ...answers.map((answer) => ({ ...answer, from: answer.at, to: answer.at }))];
  const users = groupBy(events, ({ pid }) => pid).map((own): [number, Credit[0]] => {
    const [{ pid, server }] = own;
    const from = own.reduce((least, event) => Math.min(least, event.from), Number.POSITIVE_INFINITY);
    const to = own.reduce((most, event) => Math.max(most, event.to), 0);
    return [pid, server !== undefined || from < periods.start ? 'all' : periods.testsDuring(from, to)];
  });
  const byProcess = new Map(users);
  return (pid) => byProcess.get(pid) ?? 'all';
}

/**
 * Gives the function that finds the tests that asked for a path of a server, or showed it. A request that no page has
 * on record counts for all tests that were running.
 */
export function askersFinder(
  answers: readonly Answer[],
  pages: readonly Pick<Fetches, 'testId' | 'urls'>[],
  periods: Periods,
): (address: string) => Credit[0] {
  const byPages = memoize(() => new Set<string>());
  for (const { testId, urls } of pages) for (const url of urls) byPages(new URL(url).pathname).add(testId);
  const asked = answers.filter(({ isIncidental }) => !isIncidental);
  const byAddress = new Map(groupBy(asked, ({ address }) => address).map((some) => [some[0].address, some]));

  return memoize((address) => {
    const requests = byAddress.get(address) ?? [];
    if (requests.some(({ at }) => at < periods.start)) return 'all';
    const running = requests.map(({ at, isByBrowser }) => {
      const ids = periods.testsDuring(at, at);
      return isByBrowser && ids.some((id) => byPages(address).has(id)) ? [] : ids;
    });
    return [...new Set([...byPages(address), ...running.flat()])];
  });
}
