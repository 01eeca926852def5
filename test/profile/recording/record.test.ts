import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createProject } from '../../support/project.js';
import { PROFILE, profileOf } from '../support.js';

const spec = (body: string) => `import { test } from '@playwright/test';\n${body}`;
const durations = (project) =>
  Object.fromEntries(project.json(PROFILE).tests.map(({ title, ms }) => [title.join(' > '), ms]));
/** No real run takes this long. */
const OLD = 9_000_000;
const oldProfile = (...titles: string[]) => profileOf(titles.map((title) => ({ title, ms: OLD })));

describe('pwlabs test --record', () => {
  test("writes the commit and each test's duration in any browser, and keeps the exit code", async () => {
    const project = createProject({
      'playwright.config.ts': `export default { projects: [{ name: 'fox', use: { browserName: 'firefox' } }] };`,
      'helper.ts': spec(`export const declare = (title) => test(title, () => {});`),
      'a.spec.ts': spec(`import { declare } from './helper';
        test.describe('slow', () => test('one', () => new Promise((resolve) => setTimeout(resolve, 300))));
        declare('by a helper');
        test.skip('skipped', () => {});
        test('fails', () => { throw new Error('no'); });`),
      [PROFILE]: profileOf([{ title: 'renamed', project: 'fox' }]),
    });

    const { code, stderr } = await project.pwlabs(['test', '--record', '--reporter=dot']);

    expect(code).toBe(1);
    expect(stderr).toContain('recorded 3 tests in .pwlabs/profile.json, which holds 3 tests and 0 app files.');
    expect(project.json(PROFILE)).toMatchObject({
      version: 2,
      commit: project.git('rev-parse', 'HEAD'),
      tests: [['by a helper'], ['fails'], ['slow', 'one']].map((title) => ({
        spec: 'a.spec.ts',
        title,
        project: 'fox',
      })),
    });
    expect(durations(project)['slow > one']).toBeGreaterThanOrEqual(290);
    expect(readdirSync(project.path('.pwlabs'))).toEqual(['profile.json']);
  });

  test.each([
    ['--grep', 'test', ['--grep', 'one']],
    ['test.only', 'test.only', []],
  ])('a run filtered by %s updates only its own tests', async (_, declare, args) => {
    const project = createProject({
      'a.spec.ts': spec(`${declare}('one', () => {}); test('two', () => {});`),
      [PROFILE]: oldProfile('one', 'two'),
    });

    await project.pwlabs(['test', '--record', ...args]);

    expect(durations(project)).toEqual({ one: expect.toSatisfy((ms) => ms < OLD), two: OLD });
  });

  test('an interrupted run updates only the tests that it finished', async () => {
    const project = createProject({
      'a.spec.ts': spec(`test('one', () => {});
        test('two', () => { console.log('hanging'); return new Promise(() => {}); });
        test('three', () => {});`),
      [PROFILE]: oldProfile('one', 'two', 'three'),
    });

    const run = project.start(['test', '--record', '--timeout=0']);
    await run.waitFor('hanging');
    run.killGroup('SIGINT');

    expect((await run.done).code).toBe(130);
    expect(durations(project)).toEqual({ one: expect.toSatisfy((ms) => ms < OLD), two: OLD, three: OLD });
  });

  test('a shard that cannot load its specs writes no part, and one that has no tests does', async () => {
    const project = createProject({ 'a.spec.ts': 'throw new Error("broken");', [PROFILE]: oldProfile('one') });

    const { code, stderr } = await project.pwlabs(['test', '--record', '--shard=2/2']);
    expect([code, project.git('status', '--porcelain')]).toEqual([1, '']);
    expect(stderr).toContain('no test finished, so nothing was recorded');

    project.write({ 'a.spec.ts': spec(`test('one', () => {});`) });
    await project.pwlabs(['test', '--record', '--shard=2/2']);
    expect(project.json('.pwlabs/profile.part-2-of-2.json').tests).toEqual([]);
  });

  test.each([
    ['--record', '{"version":1,', 'is damaged'],
    ['--shard=1/2', '{"version":3}', 'has format version 3'],
  ])('%s stops before any test at a profile that it cannot read, and leaves it', async (flag, content, message) => {
    const project = createProject({ 'a.spec.ts': spec(`test('one', () => {});`), [PROFILE]: content });

    const { code, stdout, stderr } = await project.pwlabs(['test', flag]);

    expect([code, stdout, project.read(PROFILE)]).toEqual([2, '', content]);
    expect(stderr).toContain(`.pwlabs/profile.json ${message}`);
  });

  test('is refused with --list', async () => {
    const { code, stderr } = await createProject({}).pwlabs(['test', '--record', '--list']);

    expect([code, stderr]).toEqual([2, expect.stringContaining('--record does not work with --list')]);
  });

  test('a run that neither records nor balances loads nothing of the profile', async () => {
    const project = createProject({
      'a.spec.ts': spec(
        `test('one', () => console.log('loaded:', Object.keys(require.cache).filter((file) => /dist.profile/.test(file))));`,
      ),
      [PROFILE]: 'not even read',
    });

    expect((await project.pwlabs(['test'])).stdout).toContain('loaded: []');
  });
});

describe('pwlabs profile merge', () => {
  const part = (current: number, title: string) =>
    profileOf([{ title }], { part: { current, total: 3, unfiltered: true } });

  test('finds parts below a folder, and names the shards that are missing', async () => {
    const project = createProject({
      'a.spec.ts': '',
      'parts/x/profile.part-1-of-3.json': part(1, 'one'),
      'parts/y/profile.part-3-of-3.json': part(3, 'three'),
      [PROFILE]: oldProfile('two'),
    });

    const { code, stderr } = await project.pwlabs(['profile', 'merge', 'parts']);

    expect([code, durations(project)]).toEqual([0, { one: 100, two: OLD, three: 100 }]);
    expect(stderr).toContain('no part was given for shard 2/3');
  });

  test.each([
    [['good.json', 'bad.json'], 'bad.json is damaged'],
    [['good.json', 'gone.json'], 'cannot read gone.json: it does not exist'],
    [['.pwlabs'], 'there is no part file in .pwlabs'],
  ])('%s changes nothing', async (files, message) => {
    const project = createProject({ 'good.json': part(1, 'one'), 'bad.json': '[]', [PROFILE]: oldProfile('two') });

    const { code, stderr } = await project.pwlabs(['profile', 'merge', ...files]);

    expect([code, project.git('status', '--porcelain')]).toEqual([2, '']);
    expect(stderr).toContain(message);
  });
});
