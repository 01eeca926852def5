import { groupBy } from '../../shared/group-by.js';
import type { Slice } from '../coverage/journal.js';
import { setUpFunctions } from '../functions/set-up.js';
import { routeCredits } from './next-routes.js';
import type { Credit } from './periods.js';
import type { ServerWork } from './work.js';

/** Credits each slice of a server's work to every test that was running at the time, or that rests on it. */
export function serverCredits(work: ServerWork): Credit[] {
  const { credits, routeScripts } = routeCredits(work);
  for (const own of groupBy(work.slices, ({ pid }) => pid)) {
    const slices = own.toSorted((a, b) => a.from - b.from);
    for (const credit of processCredits(work, slices, routeScripts)) credits.push(credit);
  }
  return credits;
}

function* processCredits(
  { ledger, answers, periods, askersOf, usersOf }: ServerWork,
  slices: readonly Slice[],
  routeScripts: ReadonlySet<string>,
): Generator<Credit> {
  const seen = new Set<string>();
  for (const { pid, from, to, isFirst, probe, scripts } of slices) {
    const running = periods.testsDuring(from, to);
    const tests = isFirst || running.length === 0 ? usersOf(pid) : running;
    const fresh = scripts.filter(([key]) => !seen.has(key) && seen.add(key)).map(([key]) => key);
    // A server loads a file once, whichever test it is then working for.
    yield [usersOf(pid), ledger.loadOf(fresh.filter((key) => !routeScripts.has(key)))];

    yield [tests, ledger.coverageOf(scripts.filter(([key]) => !routeScripts.has(key)))];
    // A route's own credit has what it loads, and what it prerendered before the tests.
    if (to > periods.start || probe) {
      const { called } = ledger.coverageOf(scripts.filter(([key]) => routeScripts.has(key)));
      yield [probe ? askersOf(probe) : tests, { loaded: new Set(called.keys()), called }];
    }
    if (fresh.length === 0) continue;
    const freshFiles = ledger.filesIn(ledger.loadOf(fresh));
    const called = ledger.namesIn(ledger.coverageOf(scripts));
    yield [usersOf(pid), ledger.named(setUpFunctions(freshFiles, called, (file) => ledger.locator.read(file)))];
  }

  // A server that a test kills takes its last counts with it.
  const { pid, server, to = 0 } = slices.at(-1) ?? {};
  const lost = answers.filter((answer) => server === undefined && answer.pid === pid && answer.at >= to);
  const all = lost.length > 0 && ledger.coverageOf([...seen].map((key) => [key, 'whole']));
  for (const { address } of lost) if (all) yield [askersOf(address), all];
}
