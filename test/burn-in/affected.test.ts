import { expect, test } from 'vitest';
import { PROFILE } from '../profile/support.js';
import { createProject } from '../support/project.js';
import { edit, TEST } from './support.js';

const ordinary = `expect([process.env.PW_BURN_IN, test.info().project.retries]).toEqual([undefined, 2]);`;
const FILES = {
  'playwright.config.ts': `export default { retries: 2, reporter: 'list' };`,
  'pwlabs.config.json': { burnIn: { burnInTestPercentage: 0.1 }, quarantine: [{ file: 'c.spec.ts', title: 'apart' }] },
  'lib.ts': 'export const one = () => 1, two = () => 2;',
  'a.spec.ts': `${TEST} import { one, two } from './lib';
    test('uses one', () => { ${ordinary} expect(one()).toBeLessThan(9); }); test('uses two', () => { two(); });`,
  'b.spec.ts': `${TEST} import { one } from './lib'; test('also one', () => { one(); });`,
  'c.spec.ts': `${TEST} test('apart', () => {});`,
};
const ranIn = ({ stdout }) => [...stdout.matchAll(/^ +[✓✘].* › (.*) \(\d/gm)].map(([, title]) => title).sort();

test('`test --affected` runs all that the change affects once, as an ordinary run', async () => {
  const project = createProject(FILES);
  project.git('checkout', '-b', 'work');
  edit(project, { 'lib.ts': ['1', '3'] });
  project.commit();

  const result = await project.pwlabs(['test', '--affected']);

  expect(ranIn(result)).toEqual(['also one', 'uses one']);
  expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining('--affected compares with main') });
  expect(await project.pwlabs(['test', '--affected', '--base-branch', 'work'])).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('has nothing to run: no file has changed since work'),
  });
});

test('it does not warn of a quarantine entry whose spec was not selected', async () => {
  const project = createProject(FILES);
  edit(project, { 'b.spec.ts': ['one();', 'one(); one();'] });

  const result = await project.pwlabs(['test', '--affected']);

  expect(ranIn(result)).toEqual(['also one']);
  expect(result.stderr).not.toContain('quarantine');
});

test("it takes Playwright's arguments, and has its exit code", async () => {
  const project = createProject(FILES);
  edit(project, { 'lib.ts': ['1', '10'] });

  const listed = await project.pwlabs(['test', '--affected', '--list', '--shard=2/2']);
  const failed = await project.pwlabs(['test', '--affected', 'a.spec', '--retries=0']);

  expect(listed.stdout).toMatch(/also one\nTotal: 1 test/);
  expect([failed.code, ranIn(failed)]).toEqual([1, ['uses one']]);
});

test('with --record it leaves the records of the other tests', async () => {
  const project = createProject(FILES);
  await project.pwlabs(['test', '--record']);
  edit(project, { 'lib.ts': ['1', '3'] });

  const { stderr } = await project.pwlabs(['test', '--affected', '--record']);

  expect(stderr).toContain('recorded 2 tests');
  expect(project.json(PROFILE).tests).toHaveLength(4);
});

test.each([
  [['--base-branch=main'], '--base-branch needs --affected'],
  [['--affected', '--base', 'main'], 'did you mean --base-branch?'],
])('`test %j` exits 2', async (args, message) => {
  const result = await createProject(FILES).pwlabs(['test', ...args]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
