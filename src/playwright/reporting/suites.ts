import type { Suite, TestCase, TestRun } from '@playwright/test/reporter';

/** The spec that a test belongs to. `test.location` names a helper instead, where a helper declared the test. */
export function specFileOf(test: TestCase): string {
  return ancestorsOf(test).at(-1)?.location?.file ?? test.location.file;
}

/**
 * The tests that are shared out between shards, in groups that must stay together: a serial or default-mode
 * describe block, a file that is not parallel, or a single test. Setup and teardown projects are left out, since
 * Playwright runs them whole in each shard that needs them; with `--no-deps` they are projects like any other.
 */
export function shardableGroups(root: Suite, testRun: Pick<TestRun, 'mode'>, noDeps: boolean): TestCase[][] {
  const projects = noDeps ? [] : root.suites.flatMap((suite) => suite.project() ?? []);
  const supporting = new Set(projects.flatMap(({ dependencies, teardown }) => [...dependencies, teardown]));
  const groups = new Map<Suite | TestCase, TestCase[]>();
  for (const test of root.suites.flatMap((suite) => (supporting.has(suite.title) ? [] : suite.allTests()))) {
    const ancestors = ancestorsOf(test);
    const modes = ancestors.map((suite) => testRun.mode(suite));
    const inOrder = modes.includes('parallel') ? modes.indexOf('parallel') : modes.length;
    const owner = ancestors[Math.max(inOrder - 1, modes.lastIndexOf('serial'))] ?? test;
    const group = groups.get(owner) ?? [];
    group.push(test);
    groups.set(owner, group);
  }
  return [...groups.values()];
}

/** From the test's own describe block out to its file. */
export function ancestorsOf(test: TestCase): Suite[] {
  const ancestors: Suite[] = [];
  for (let suite: Suite | undefined = test.parent; suite && suite.type !== 'project'; suite = suite.parent) {
    ancestors.push(suite);
  }
  return ancestors;
}
