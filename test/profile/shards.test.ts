import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { planShards } from '../../src/profile/balance/plan.js';
import ShardReporter from '../../src/profile/balance/reporter.js';
import { createProject } from '../support/project.js';
import { PROFILE, profileOf } from './support.js';

describe('a plan', () => {
  const suites = fc
    .array(fc.array(fc.nat(60_000), { minLength: 1, maxLength: 5 }), { maxLength: 60, size: 'max' })
    .map((groups) => groups.map((durations, group) => durations.map((ms, at) => ({ id: `${group}.${at}`, ms }))));
  const plan = (groups, total: number) => planShards(groups, total, ({ ms }) => ms);

  test('puts every test in exactly one shard, keeps groups whole, and does not depend on their order', () => {
    const property = fc.property(suites, fc.integer({ min: 1, max: 12 }), (groups, total) => {
      const { shards, fingerprint } = plan(groups, total);
      const homes = (test) => shards.flatMap(({ tests }, index) => tests.filter((it) => it === test).map(() => index));
      for (const group of groups) expect(group.map(homes)).toEqual(group.map(() => [homes(group[0])[0] ?? 'none']));
      expect(shards).toHaveLength(total);
      expect(plan(groups.toReversed(), total).fingerprint).toBe(fingerprint);

      const times = shards.map(({ ms }) => ms);
      const longest = Math.max(0, ...groups.map((group) => group.reduce((sum, { ms }) => sum + ms, 0)));
      expect(Math.max(...times) - Math.min(...times)).toBeLessThanOrEqual(longest);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('has another fingerprint when a test moves', () => {
    const groups = (durations: number[]) => durations.map((ms, at) => [{ id: `${at}`, ms }]);

    expect(plan(groups([9, 1, 1]), 2).fingerprint).not.toBe(plan(groups([1, 9, 1]), 2).fingerprint);
  });
});

describe('pwlabs test --shard', () => {
  const spec = (body: string) => `import { test } from '@playwright/test';
    const it = (...titles) => titles.forEach((title) => test(title, () => console.log('ran:' + title)));\n${body}`;
  const recorded = (spec: string, durations: Record<string, number>, ...describe: string[]) =>
    Object.entries(durations).map(([title, ms]) => ({ spec, title: [...describe, title], project: 'main', ms }));
  const files = {
    'playwright.config.ts': `export default { fullyParallel: true, workers: 1, projects: [
      { name: 'setup', testMatch: 'setup.ts', teardown: 'teardown' },
      { name: 'teardown', testMatch: 'teardown.ts' },
      { name: 'main', dependencies: ['setup'] },
    ] };`,
    'setup.ts': spec(`it('setup');`),
    'teardown.ts': spec(`it('teardown');`),
    'a.spec.ts': spec(`it('long', 'new'); test.describe.serial('serial', () => it('s1', 's2'));`),
    'b.spec.ts': spec(`test.describe.configure({ mode: 'default' }); it('d1', 'd2');`),
  };
  const profile = profileOf([
    ...recorded('a.spec.ts', { long: 9000 }),
    ...recorded('a.spec.ts', { s1: 3000, s2: 3000 }, 'serial'),
    ...recorded('b.spec.ts', { d1: 2000, d2: 2000 }),
  ]);
  const ran = ({ stdout }) => [...stdout.matchAll(/ran:(\w+)/g)].map(([, title]) => title);
  const listed = ({ stdout }) => [...stdout.matchAll(/^ .* › (\w+)$/gm)].map(([, title]) => title);

  test('balances by duration, keeps groups and setup whole, and its blob reports and parts merge', async () => {
    const project = createProject({ ...files, [PROFILE]: profile });
    const env = { PWTEST_BLOB_DO_NOT_REMOVE: '1' };
    const shard = (index: number) =>
      project.pwlabs(['test', '--record', `--shard=${index}/2`, '--reporter=list,blob'], { env });

    const shards = [await shard(1), await shard(2)];

    expect(shards.map(ran)).toEqual(
      [
        ['long', 'new'],
        ['s1', 's2', 'd1', 'd2'],
      ].map((own) => ['setup', ...own, 'teardown']),
    );
    expect(shards[0].stderr).toContain(
      'shard 1/2 is balanced by duration: 2 tests (1 not in the profile), about 12 s.',
    );
    expect(shards[1].stdout).toContain('shard 2 of 2');
    expect(new Set(shards.map(({ stderr }) => /Plan (\w{12})\./.exec(stderr)[1])).size).toBe(1);

    expect(readdirSync(project.path('blob-report'))).toHaveLength(2);
    expect((await project.playwright(['merge-reports', 'blob-report'])).stdout).toContain('10 passed');

    expect(project.json(PROFILE)).toEqual(profile);
    const parts = [1, 2].map((index) => `.pwlabs/profile.part-${index}-of-2.json`);
    expect((await project.pwlabs(['profile', 'merge', ...parts])).stderr).toBe(
      'pwlabs: merged 2 parts into .pwlabs/profile.json, which holds 8 tests and 0 app files.\n',
    );
  });

  test('keeps a file that is not parallel whole, but splits a parallel block in it', async () => {
    const project = createProject({
      'a.spec.ts': spec(
        `it('a', 'b'); test.describe('x', () => it('c')); test.describe.parallel('y', () => it('d', 'e'));`,
      ),
      [PROFILE]: profileOf([{ title: 'a' }]),
    });
    const list = async (index: number) => listed(await project.pwlabs(['test', '--list', `--shard=${index}/4`]));

    expect([await list(1), await list(2), await list(4)]).toEqual([
      ['a', 'b', 'c'],
      [expect.toBeOneOf(['d', 'e'])],
      [],
    ]);
  });

  test('with --no-deps a setup project is shared out like any other', async () => {
    const project = createProject({ ...files, [PROFILE]: profile });

    expect(listed(await project.pwlabs(['test', '--list', '--no-deps', '--shard=1/3']))).toEqual(['long']);
  });

  test("with no profile, or with --no-balance, the split is Playwright's", async () => {
    const project = createProject(files);
    const args = ['test', '--list', '--shard=1/3'];

    const bare = await project.playwright(args);
    const without = await project.pwlabs(args);
    project.write({ [PROFILE]: profile });
    const off = await project.pwlabs([...args, '--no-balance']);

    expect(listed(bare)).toContain('new');
    expect([without.output, off.output]).toEqual([bare.output, bare.output]);
  });

  test('says that it falls back where Playwright never calls preprocess', () => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => write.mockRestore());

    new ShardReporter().onBegin({ version: '1.57.0' }, { allTests: () => [{}] });

    expect(write).toHaveBeenCalledWith(expect.stringMatching(/Playwright 1.57.0 does not .* split by count/));
  });

  test('leaves the split to a reporter that has taken it', async () => {
    const project = createProject({
      ...files,
      [PROFILE]: profile,
      'own.ts': 'export default class { preprocess({ testRun }) { testRun.skipSharding(); } }',
    });

    const result = await project.pwlabs(['test', '--list', '--shard=1/3', '--reporter=list,./own.ts']);

    expect(listed(result)).toHaveLength(8);
    expect(result.stderr).toContain('another reporter splits the shards');
  });
});
