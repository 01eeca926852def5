// What is selected must run, and a mistake in the command must not pass.
import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { dryRun, edit, spec, TEST } from './support.js';

async function burnIn(project, ...args: string[]) {
  const { code, stdout, stderr } = await project.pwlabs(['burn-in', '--repeat-each=1', '--json', ...args]);
  const tests = JSON.parse(stdout).tests.map(({ title, verdict }) => `${title}: ${verdict}`);
  return { code, stderr, tests };
}

function withNewSpec(source: string, files = {}) {
  const project = createProject(files);
  project.write({ 'a.spec.ts': `${TEST} ${source}` });
  return project;
}

test('a test runs whose tags hold spaces', async () => {
  const project = createProject({
    'playwright.config.ts': `export default { tag: '@All Tests' };`,
    'a.spec.ts': `${TEST} test.describe('cart', { tag: '@Big Cart' }, () => {
      test('pays', { tag: ['@Smoke Test', '@b'] }, () => 1); test('other', () => {}); });`,
  });
  edit(project, { 'a.spec.ts': ['=> 1', '=> 2'] });
  expect(await burnIn(project)).toMatchObject({ code: 0, tests: ['pays: stable'] });
});

test('a project with default: false is not selected from, which is said, until --project names it', async () => {
  const config = `export default { projects: [{ name: 'usual', testMatch: 'b.*' }, { name: 'rare', default: false }] };`;
  const project = withNewSpec(`test('works', () => {});`, { 'playwright.config.ts': config, 'b.spec.ts': spec() });
  expect(await dryRun(project)).toMatchObject({
    selected: [],
    skipped: [{ file: 'a.spec.ts' }],
    stderr: expect.stringContaining('only where --project names it: "rare"'),
  });
  expect(await burnIn(project, '--project=rare')).toMatchObject({ code: 0, tests: ['works: stable'] });
});

describe('a selected test that did not run is named, and fails the burn-in', () => {
  test('behind a test.only, even with --advisory', async () => {
    const project = withNewSpec(`test.only('focused', () => {}); for (const n of [1]) test('hidden ' + n, () => {});`);
    expect(await burnIn(project, '--advisory')).toEqual({
      code: 1,
      tests: ['focused: stable', 'hidden 1: not-run'],
      stderr: expect.stringMatching(/not run +a.spec.ts › hidden 1\n[\s\S]*failed, since 1 selected test did not run/),
    });
  });

  test('where Playwright exits 0 before any test', async () => {
    const project = withNewSpec(`test('works', () => {});`, {
      'playwright.config.ts': `export default { globalSetup: './start.js' };`,
      'start.js': 'module.exports = () => process.exit(0);',
    });
    expect(await burnIn(project)).toMatchObject({ code: 1, tests: ['works: not-run'] });
  });
});

test("a test that the user's own filter or condition leaves out is named, and fails nothing", async () => {
  const project = withNewSpec(`test('wanted', () => {}); test('slow', () => {}); if (false) test('never', () => {});`);
  expect(await burnIn(project, '--grep-invert=slow')).toEqual({
    code: 0,
    tests: ['wanted: stable'],
    stderr: expect.stringContaining('left out a.spec.ts › slow, a.spec.ts › never.'),
  });
});

describe('a module that no test uses any part of', () => {
  const files = {
    'playwright.config.ts': `export default { globalSetup: './start' };`,
    'start.ts': `import { one } from './for-setup'; export default () => one();`,
    'for-setup.ts': 'export const one = () => 1; /* end */',
    'lib.ts': 'export const one = () => 1; /* end */',
    'a.spec.ts': spec(`import { one } from './lib';`, 'one();'),
    'b.spec.ts': spec(),
  };

  test.each([
    ['lib.ts', 'export const early = [late]; const late = 1;', ['a']],
    ['lib.ts', `export const url = new URL('no url');`, ['a']],
    ['lib.ts', `export const url = new URL('http://a');`, []],
    ['for-setup.ts', `export const url = new URL('no url');`, ['a', 'b']],
    ['for-setup.ts', `export const url = new URL('http://a');`, []],
  ])('is loaded, and after %s gains `%s` selects %j', async (file, code, picked) => {
    const project = createProject(files);
    edit(project, { [file]: ['/* end */', code] });
    const result = await dryRun(project);
    expect(result.picked).toEqual(picked);
    for (const { why } of result.selected) expect(why).toContainEqual(expect.stringContaining('loading fails'));
  });
});

test.each([
  [['--base', 'main'], 'unknown option --base; did you mean --base-branch?'],
  [['--percent=0.3'], 'unknown option --percent; did you mean --percentage?'],
  [['--wrokers', '2'], 'did you mean --workers?'],
  [['--grep'], '--grep needs a value'],
  [['--grep', 'wroks'], '--grep "wroks" matches no test of the whole suite'],
  [['--grep', '('], '--grep "(" is not a regular expression'],
  [['main'], 'the test filter "main" matches no spec file; did you mean --base-branch main?'],
  [['cart', 'crat.spec.ts'], '"crat.spec.ts" matches no spec file; did you mean cart.spec.ts?'],
])('%j exits 2, though nothing has changed', async (args, message) => {
  const project = createProject({ 'cart.spec.ts': spec() });
  expect(await project.pwlabs(['burn-in', ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test('a --grep that leaves out every selected test is no pass', async () => {
  const project = withNewSpec(`test('new', () => {});`, { 'b.spec.ts': `${TEST} test('o' + 'ld', () => {});` });
  expect(await burnIn(project, '--grep=old')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('burn-in has nothing to run that your filters let through'),
  });
});

test('-c works through a symbolic link', async () => {
  const project = createProject({ 'deep/in/e2e/playwright.config.ts': 'export default {};' });
  symlinkSync('deep/in/e2e', project.path('link'));
  project.commit();
  project.write({ 'deep/in/e2e/a.spec.ts': spec() });
  expect(await burnIn(project, '-c', 'link/playwright.config.ts')).toMatchObject({ code: 0, tests: ['works: stable'] });
  expect(await project.pwlabs(['test', '-c', 'link'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 passed'),
  });
});

test('tests that are newer than the profile are selected when a recorded app file changes', async () => {
  const loop = (names: string) => `${TEST} for (const name of [${names}]) test('page ' + name, () => {});`;
  const project = createProject({
    'app.js': 'run(1);',
    'lost.js': 'run(1);',
    'grown.spec.ts': `${spec()} test('new', () => {});`,
    'loop.spec.ts': loop(`'old', 'new'`),
    'new.spec.ts': spec(),
    'same.spec.ts': loop(`'old'`),
    '.pwlabs/profile.json': {
      version: 1,
      commit: null,
      recordedAt: new Date().toISOString(),
      files: ['app.js'],
      tests: [
        ['grown', 'works'],
        ['loop', 'page old'],
        ['same', 'page old'],
      ].map(([name, title]) => ({ spec: `${name}.spec.ts`, title: [title], project: '', ms: 1 })),
    },
  });
  edit(project, { 'lost.js': ['1', '2'] });
  expect(await dryRun(project)).toMatchObject({ picked: [], stderr: expect.stringContaining('with source maps') });
  edit(project, { 'app.js': ['1', '2'] });
  const { picked, selected } = await dryRun(project);
  expect(picked).toEqual(['grown: new', 'loop: page new', 'new']);
  expect(selected[2].why).toEqual(['app.js', 'not in the profile', 'new.spec.ts']);
});

test('a profile selects one of the tests that a helper declares, unless the helper makes them serial', async () => {
  const helper = (first: string) =>
    `${TEST} export function declare() { ${first} test('a', () => {}); test('b', () => {}); }`;
  const calling = (name: string) => `import { declare } from './${name}'; declare();`;
  const recorded = (spec: string) => [
    { spec, title: ['a'], project: '', ms: 1, loaded: '0', ran: '0' },
    { spec, title: ['b'], project: '', ms: 1 },
  ];
  const project = createProject({
    'app.js': 'run(1);',
    'plain.ts': helper(''),
    'ordered.ts': helper(`test.describe.configure({ mode: 'serial' });`),
    'plain.spec.ts': calling('plain'),
    'ordered.spec.ts': calling('ordered'),
    '.pwlabs/profile.json': {
      version: 1,
      commit: null,
      recordedAt: new Date().toISOString(),
      files: ['app.js'],
      tests: ['ordered.spec.ts', 'plain.spec.ts'].flatMap(recorded),
    },
  });
  edit(project, { 'app.js': ['1', '2'] });
  expect((await dryRun(project)).picked).toEqual(['ordered', 'plain: a']);
});
