import { PwlabsError } from '../../shared/errors.js';
import { groupBy } from '../../shared/group-by.js';
import { warn } from '../../shared/terminal.js';
import { byUrgency, nameOf, totalsOf } from '../report/verdicts.js';
import type { Page } from './data.js';

/** From the worst, which is what a joined page says. */
const ENDINGS = ['did not finish', 'failed', 'passed', 'ran nothing', 'has nothing'];

/** One page for the shards of one burn-in. A shard that is missing makes it one that did not finish. */
export function joinPages(given: readonly [Page, ...Page[]]): Page {
  const [first] = given;
  const planOf = ({ selection: { mergeBase, shard } }: Page): string =>
    `${mergeBase?.slice(0, 7) ?? '--all'} with ${shard ? `plan ${shard.fingerprint} in ${shard.total} shards` : 'no shards'}`;
  const plans = [...new Set(given.map(planOf))];
  if (plans.length > 1) {
    throw new PwlabsError(`these pages are of different burn-ins: ${plans.join('; ')}.`, {
      cure: 'Give the pages of one run, whose shards had the same commit and the same profile.',
    });
  }
  // A shard that was run again counts at its worst, as does a setup project's test, which every shard runs.
  // Scrubbing can give two tests of one page the same name, so each is known by its place among those too.
  const placed = given.flatMap((page) =>
    groupBy(page.tests, nameOf).flatMap((namesakes) => namesakes.map((test, place) => ({ test, place }))),
  );
  const tests = groupBy(placed, ({ test, place }) => `${place} ${nameOf(test)}`).flatMap((same) =>
    byUrgency(same.map(({ test }) => test)).slice(-1),
  );
  const { shard, ...selection } = first.selection;
  const missing = Array.from({ length: shard?.total ?? 0 }, (_, index) => index + 1).filter(
    (number) => !given.some((page) => page.selection.shard?.current === number),
  );
  const absence = missing.length > 0 ? `no page came from shard ${missing.join(', ')} of ${shard?.total}` : undefined;
  if (absence) warn(`${absence}.`);

  const worst = ENDINGS.flatMap((ending) => given.filter(({ headline }) => headline.startsWith(ending)))[0] ?? first;
  const ending = absence ? `did not finish: ${absence}` : worst.headline.replace(/; [^;]*$/, '');
  return {
    ...first,
    headline: tests.length > 0 ? `${ending}; ${totalsOf(tests)}` : ending,
    selection: { ...selection, shard: undefined },
    tests,
    notes: [...new Set(given.flatMap(({ notes }) => notes))],
  };
}
