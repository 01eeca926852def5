import { groupBy } from '../../shared/group-by.js';
import { type Answer, type Finding, failureOf, findingOf, hasPassed, type Inquiry } from './inquiry.js';
import { keyOf, type TestName } from './notes.js';
import { ordersOf } from './orders.js';
import type { Group } from './trials.js';
import { orderWordingOf } from './wording.js';

/** Runs the subjects in other orders. One that fails must fail in a replay too, and pass in the usual order. */
export async function searchByOrder(inquiry: Inquiry, answer: Answer): Promise<void> {
  const { trials, groups, isSubject } = inquiry;
  const hasSubject = (group: Group): boolean => group.some(isSubject);
  // The files go backwards too, for a test that needs one in another file.
  const files = groupBy(groups, fileOf)
    .filter((file) => file.some(hasSubject))
    .reverse();
  const orders = files.map((file) => ordersOf(file, hasSubject, ([{ blocks }]) => blocks));

  const settled = new Set<Group>();
  for (let round = 0; orders.some((each) => each[round]); round++) {
    const order = orders.flatMap((each) => each[round] ?? []);
    const attempts = await trials.run(order, { cause: 'order' });
    answer.attempts.push(...attempts);
    for (const [index, group] of order.entries()) {
      if (settled.has(group) || !failureOf(group, attempts, isSubject)) continue;
      const finding = await shortestReplay(group, order.slice(0, index), inquiry);
      if (!finding) continue;
      settled.add(group);
      if (await passesAsUsual(group, finding.test, inquiry)) answer.findings.push(finding);
      else answer.unsettled.push(finding.test);
    }
  }
}

/** Tries the group alone, then after the one that was before it, then after all that were in its file. */
async function shortestReplay(
  group: Group,
  ranBefore: readonly Group[],
  { trials, isSubject, argumentsFor }: Inquiry,
): Promise<Finding | undefined> {
  const inProject = ranBefore.filter(([{ project }]) => project === group[0].project);
  const inFile = inProject.filter((other) => fileOf(other) === fileOf(group));
  const tries = [[], ...(inProject.length > 0 ? [inProject.slice(-1)] : []), ...(inFile.length > 1 ? [inFile] : [])];
  for (const before of tries) {
    const args = argumentsFor([...before, group]);
    const failure = failureOf(group, await trials.replay(args, 'order'), isSubject);
    if (failure) return findingOf('order', failure, { args, ...orderWordingOf(before) });
  }
  return undefined;
}

/** Tries it after the tests before it in its file, and then after those of the files before that too. */
async function passesAsUsual(group: Group, test: TestName, { trials, groups }: Inquiry): Promise<boolean> {
  const upToIt = groups.slice(0, groups.indexOf(group) + 1);
  const inFile = upToIt.filter((other) => fileOf(other) === fileOf(group));
  for (const order of inFile.length < upToIt.length ? [inFile, upToIt] : [inFile]) {
    if (hasPassed(test, await trials.run(order, { isAlone: true }))) return true;
  }
  return false;
}

function fileOf([first]: Group): string {
  return keyOf({ ...first, titlePath: [] });
}
