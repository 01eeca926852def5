import { keyOf } from '../../contract/tests.js';
import { groupBy } from '../../shared/group-by.js';
import { type CauseResults, type Finding, failureOf, findingOf, hasPassed, type SearchContext } from './findings.js';
import { ordersOf } from './orders.js';
import type { Group } from './trials.js';
import { orderWordingOf } from './wording.js';

/** What one test leaves behind for another is the very thing to find, so each trial starts from fresh state. */
const FRESH = { needsFreshState: true };

/** Runs the subjects in other orders. One that fails must fail in a replay too, and pass in the usual order. */
export async function searchByOrder(context: SearchContext, results: CauseResults): Promise<void> {
  const { trials, isSubject } = context;
  const settled = new Set<Group>();
  for (const order of roundsOf(context)) {
    const attempts = await trials.run(order, { ...FRESH, cause: 'order', isOrdered: true });
    results.attempts.push(...attempts);
    for (const [index, group] of order.entries()) {
      if (settled.has(group) || !failureOf(group, attempts, isSubject)) continue;
      const finding = await shortestReplay(group, order.slice(0, index), context);
      if (!finding) continue;
      settled.add(group);
      if (await passesAsUsual(group, finding.key, context)) results.findings.push(finding);
      else results.unsettled.push(finding.key);
    }
  }
}

/** The orders to try. Each is one trial, and has one order of every file that has any left. */
export function roundsOf({ groups, isSubject }: Pick<SearchContext, 'groups' | 'isSubject'>): Group[][] {
  const hasSubject = (group: Group): boolean => group.some(isSubject);
  // The files go backwards too, for a test that needs one in another file.
  const files = groupBy(groups, fileOf)
    .filter((file) => file.some(hasSubject))
    .reverse();
  const orders = files.map((file) => ordersOf(file, hasSubject, ([{ blocks }]) => blocks));
  const length = orders.reduce((most, each) => Math.max(most, each.length), 0);
  return Array.from({ length }, (_, round) => orders.flatMap((each) => each[round] ?? []));
}

/** Tries the group alone, then after the one that was before it, then after all that were in its file. */
async function shortestReplay(
  group: Group,
  ranBefore: readonly Group[],
  { trials, isSubject, argumentsFor }: SearchContext,
): Promise<Finding | undefined> {
  const inProject = ranBefore.filter(([{ project }]) => project === group[0].project);
  const inFile = inProject.filter((other) => fileOf(other) === fileOf(group));
  const tries = [[], ...(inProject.length > 0 ? [inProject.slice(-1)] : []), ...(inFile.length > 1 ? [inFile] : [])];
  for (const before of tries) {
    const args = argumentsFor([...before, group]);
    const attempts = await trials.run([...before, group], { ...FRESH, args, cause: 'order' });
    const failure = failureOf(group, attempts, isSubject);
    if (failure) return findingOf('order', failure, { args, ...orderWordingOf(before) });
  }
  return undefined;
}

/** Tries it after the tests before it in its file, and then after those of the files before that too. */
async function passesAsUsual(group: Group, key: string, { trials, groups }: SearchContext): Promise<boolean> {
  const upToIt = groups.slice(0, groups.indexOf(group) + 1);
  const inFile = upToIt.filter((other) => fileOf(other) === fileOf(group));
  for (const order of inFile.length < upToIt.length ? [inFile, upToIt] : [inFile]) {
    if (hasPassed(key, await trials.run(order, { ...FRESH, isOrdered: true, workers: 1 }))) return true;
  }
  return false;
}

function fileOf([first]: Group): string {
  return keyOf({ ...first, titlePath: [] });
}
