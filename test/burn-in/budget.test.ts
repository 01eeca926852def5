import { describe, expect, test } from 'vitest';
import { PROFILE, profileOf } from '../profile/support.js';
import { createProject } from '../support/project.js';
import { dryRun, edit, TEST } from './support.js';

const LOGS = `${TEST} test.beforeEach(({}, { title, project, repeatEachIndex }) =>
  require('node:fs').appendFileSync('log.txt', title + project.name + repeatEachIndex + ' '));`;
const BASE = {
  '.gitignore': 'test-results\n*.txt\n',
  'playwright.config.ts': 'export default { workers: 1, timeout: 0 };',
  'lib.ts': 'export const value = () => 1;',
  'far.ts': `import { value as inner } from './lib'; export const value = () => inner();`,
};
const using = (from: string, ...titles: string[]) =>
  `${LOGS} import { value } from './${from}'; ${titles.map((title) => `test('${title}', () => { value(); });`).join(' ')}`;
const MINUTE = 60_000;

/** A project whose change affects every spec, with a profile that gives each test's duration. */
function changed(specs, durations?: Record<string, number>) {
  const tests = Object.entries(durations ?? {}).map(([title, ms]) => ({ title, ms, spec: `${title[0]}.spec.ts` }));
  const project = createProject({ ...BASE, ...specs, ...(durations && { [PROFILE]: profileOf(tests) }) });
  edit(project, { 'lib.ts': ['1', '2'] });
  return project;
}

async function burnIn(project, ...args: string[]) {
  const { stdout, ...result } = await project.pwlabs(['burn-in', '--json', ...args]);
  const rows = JSON.parse(stdout).tests.map(({ title, verdict, runs, cut }) => [title, [verdict, runs, cut]]);
  return {
    ...result,
    tests: Object.fromEntries(rows),
    log: project.exists('log.txt') && project.read('log.txt').trim(),
  };
}

describe('the forecast', () => {
  const specs = { 'a.spec.ts': using('lib', 'a1', 'a2'), 'b.spec.ts': using('lib', 'b1') };

  test('comes from the profile, the repeats and the workers', async () => {
    const { stderr } = await dryRun(changed(specs, { a1: 10_000, a2: 10_000, b1: 20_000 }), [
      '--workers=2',
      '--provoke=order',
      '--budget=1m30s',
    ]);
    expect(stderr).toContain(
      '3 runs of 3 tests on 2 workers should take about 1 min, and provoking about 40 s, besides starting up. The budget is 1 min 30 s.',
    );
  });

  test('says what it lacks', async () => {
    expect((await dryRun(changed(specs))).stderr).toContain(
      '3 runs of 3 tests on 1 worker; how long that should take needs a profile',
    );
  });
});

describe('a budget', () => {
  test('runs every test once first, in all projects: the edited, then the nearest', async () => {
    const project = changed({
      'playwright.config.ts': `export default { workers: 1, projects: [{ name: 'X' }, { name: 'Y' }] };`,
      'a.spec.ts': using('far', 'far'),
      'b.spec.ts': using('lib', 'near'),
    });
    project.write({ 'c.spec.ts': using('far', 'new') });

    const { code, log, stderr } = await burnIn(project, '--budget=1h', '--repeat-each=2');

    expect(log).toBe('newX0 nearX0 farX0 newY0 nearY0 farY0 newX1 nearX1 farX1 newY1 nearY1 farY1');
    expect(code).toBe(0);
    expect(stderr).not.toContain('no time');
  });

  test('starts no test that cannot finish, never calls it stable, and fails', async () => {
    const specs = {
      'pwlabs.config.json': { burnIn: { budget: '5m' } },
      'a.spec.ts': using('lib', 'a1', 'a2'),
      'b.spec.ts': `${using('lib', 'b1', 'b2')} test.describe.configure({ mode: 'serial' });`,
      'c.spec.ts': `${using('lib', 'c1')} test.beforeAll(() => { throw new Error('started'); });`,
    };
    const project = changed(specs, { a1: 6 * MINUTE, a2: 10, b1: 6 * MINUTE, b2: 10, c1: 6 * MINUTE });

    const { code, tests, log, stderr } = await burnIn(project, '--repeat-each=2', '--advisory');

    const none = ['not-run', 0, 2];
    expect(tests).toEqual({ a1: none, a2: ['stable', 2, undefined], b1: none, b2: none, c1: none });
    expect(log).toBe('a20 a21');
    expect(stderr).toContain('not run  a.spec.ts › a1 (the budget had no time for 2 runs)');
    expect(stderr).toContain('4 selected tests did not run within the budget');
    expect(code).toBe(1);
  });

  test('keeps room for an edited test that comes later in its file', async () => {
    const project = changed({ 'a.spec.ts': using('lib', 'a1', 'a2') }, { a1: 3 * MINUTE, a2: 3 * MINUTE });
    edit(project, { 'a.spec.ts': [`'a2', () => {`, `'a2', () => { void 0;`] });

    expect((await burnIn(project, '--budget=5m', '--repeat-each=1')).log).toBe('a20');
  });

  test('learns durations with no profile, and lists what got fewer runs or was not provoked', async () => {
    // It lasts until 20 s into the budget, however long the start took, so a second run cannot fit.
    const waits = `test('slow', async () => { value(); await new Promise((done) => setTimeout(done, Number(process.env.UNTIL) - Date.now())); });`;
    const project = changed({ 'a.spec.ts': `${using('lib')} ${waits}` });

    const { code, stderr } = await project.pwlabs(['burn-in', '--budget=24s', '--provoke'], {
      env: { UNTIL: `${Date.now() + 20_000}` },
    });

    expect(stderr).toContain('slow (1 of 1 passed; the budget had no time for 2 more runs)');
    expect(stderr).toContain('the budget had no time to try "slow" under slow-network');
    expect(stderr).toContain('1 clean run excludes only flake rates above 95%');
    expect(code).toBe(0);
  });

  test.each(['10', '0s', '5 minutes', '-1m'])('of "%s" is refused with its form', async (text) => {
    const project = changed({});
    const byFlag = await project.pwlabs(['burn-in', `--budget=${text}`]);
    project.write({ 'pwlabs.config.json': { burnIn: { budget: text } } });

    for (const result of [byFlag, await project.pwlabs(['burn-in'])]) {
      expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('such as 40s, 10m, 1h') });
    }
  });
});
