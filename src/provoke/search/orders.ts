import { groupBy } from '../../shared/group-by.js';

/** A file of up to this many is tried until each test has run first, and straight after each other. */
const SMALL_FILE = 5;
/** Each order costs a run of the whole file. */
const MOST_ORDERS = 4;

/**
 * The orders in which to try the members of a file, so that each subject runs straight after others than usual. The
 * first is backwards, where each runs without those before it. An order ends with the last subject that it is of use to.
 */
export function ordersOf<T>(
  members: readonly T[],
  isSubject: (member: T) => boolean,
  blocksOf: (member: T) => readonly string[],
): T[][] {
  const backwards = members.toReversed();
  const pairAt = (order: readonly T[], index: number): string =>
    [order[index - 1], order[index]].map((member) => members.indexOf(member as T)).join();
  const tried = new Set(members.map((_, index) => pairAt(members, index)));
  const gainsOf = (order: readonly T[]): number[] =>
    order.flatMap((member, index) => (isSubject(member) && !tried.has(pairAt(order, index)) ? index : []));
  function take(order: readonly T[], last: number): T[] {
    const taken = order.slice(0, last + 1);
    for (const index of taken.keys()) tried.add(pairAt(taken, index));
    return taken;
  }

  const orders = [take(backwards, backwards.findLastIndex(isSubject))];
  const byTwos = [0, 1].flatMap((rest) => backwards.filter((_, index) => index % 2 === rest));
  // Playwright never comes back to a describe block whose `afterAll` has run.
  const inBlocks = (order: readonly T[], depth = 0): T[] =>
    groupBy(order, (member) => blocksOf(member)[depth] ?? member).flatMap((block) =>
      block.length > 1 ? inBlocks(block, depth + 1) : block,
    );
  const choices = (members.length <= SMALL_FILE ? permutationsOf(members) : [byTwos]).map((order) => inBlocks(order));
  while (orders.length < MOST_ORDERS) {
    const best = choices.reduce((best, order) => (gainsOf(order).length > gainsOf(best).length ? order : best));
    const last = gainsOf(best).at(-1);
    if (last === undefined) break;
    orders.push(take(best, last));
  }
  return orders;
}

function permutationsOf<T>(items: readonly T[]): T[][] {
  if (items.length <= 1) return [[...items]];
  return items.flatMap((item, index) => permutationsOf(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}
