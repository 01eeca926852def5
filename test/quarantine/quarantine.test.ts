import { describe, expect, test } from 'vitest';
import { examplesIn } from '../support/docs.js';
import { createProject, type Files } from '../support/project.js';

const spec = (body: string) => `import { test, expect } from '@playwright/test';\n${body}\n`;
const RACES = `test('races', () => expect(1).toBe(2));`;
const entry = (more = {}) => ({ file: 'a.spec.ts', title: 'races', reason: 'a known race', ...more });

function run(files: Files, args: string[] = [], quarantine = [entry()], config = {}) {
  const project = createProject({
    'pwlabs.config.json': { quarantine },
    'playwright.config.js': `module.exports = ${JSON.stringify({ workers: 1, ...config })};`,
    ...files,
  });
  return project.pwlabs(['test', ...args]);
}

test('a quarantined test runs and is reported apart, and its failure alone does not fail the run', async () => {
  const project = createProject({
    'e2e/playwright.config.js': "module.exports = { testDir: 'tests', workers: 1 };",
    'e2e/tests/a.spec.ts': spec(`test('works', () => {}); test.describe('cart', () => { ${RACES} });`),
    'pwlabs.config.yaml': `
      playwrightConfig: e2e
      quarantine:
        - { file: ./e2e/tests/a.spec.ts, title: cart › races, reason: a known race, until: 2999-03-01 }
        - { file: 'e2e\\tests\\a.spec.ts', title: works, reason: mended }`,
  });
  const { code, stdout, stderr } = await project.pwlabs(['test']);
  expect(code).toBe(0);
  expect(stdout).toContain('1 failed');
  expect(stderr).toContain(`pwlabs: in quarantine:
  e2e/tests/a.spec.ts › cart › races: failed
    a known race, until 2999-03-01
  e2e/tests/a.spec.ts › works: passed
    mended
pwlabs: only quarantined tests failed, so the run passes.`);
});

test("the page's example quarantines its test", async () => {
  const files = examplesIn('docs/quarantine.md');
  files['pwlabs.config.ts'] = files['pwlabs.config.ts'].replace('2027', '2999');
  const project = createProject({ ...files, 'tests/cart.spec.ts': spec(RACES.replace('races', 'applies a coupon')) });
  expect(await project.pwlabs(['test'])).toMatchObject({ code: 0, stdout: expect.stringContaining('1 failed') });
});

test('after its date a test counts again', async () => {
  const { code, stderr } = await run({ 'a.spec.ts': spec(RACES) }, [], [entry({ until: '2020-01-31' })]);
  expect(code).toBe(1);
  expect(stderr).toContain('the quarantine of a.spec.ts › races ended on 2020-01-31');
});

test('a date that does not exist is a config error', async () => {
  const { code, stderr } = await run({}, [], [entry({ until: '2027-02-30' })]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('quarantine[0].until: must be a date such as')]);
});

describe('the run still fails, and says why, where a quarantined failure', () => {
  const FOLLOWS = `test('follows', () => {});`;
  const projects = [
    { name: 'setup', testMatch: 'a.spec.ts' },
    { name: 'main', testMatch: 'b.spec.ts', dependencies: ['setup'] },
  ];

  test.for([
    [
      'stops a dependent project',
      { 'a.spec.ts': spec(RACES), 'b.spec.ts': spec(FOLLOWS) },
      [],
      { projects },
      /kept 1 other test from running/,
    ],
    ['reaches --max-failures', { 'a.spec.ts': spec(RACES + FOLLOWS) }, ['-x'], {}, /kept 1 other test.*--max-failures/],
    [
      'comes with an error outside any test',
      { 'a.spec.ts': spec(RACES), 'down.js': 'module.exports = () => { throw new Error("no"); };' },
      [],
      { globalTeardown: './down.js' },
      /an error outside any test/,
    ],
  ])('%s', async ([, files, args, config, why]) => {
    const { code, stderr } = await run(files, args, [entry()], config);
    expect([code, stderr]).toEqual([1, expect.stringMatching(why)]);
  });
});

test('--fail-on-flaky-tests spares a quarantined flake', async () => {
  const flaky = (title: string) => `test('${title}', () => expect(test.info().retry).toBe(1));`;
  const args = ['--retries=1', '--fail-on-flaky-tests'];
  expect((await run({ 'a.spec.ts': spec(flaky('races')) }, args)).code).toBe(0);
});

describe('an entry that matches no test', () => {
  const files = {
    'a.spec.ts': spec(`test('races', () => {});\ntest('works', () => {});`),
    'b.spec.ts': spec(`test('other', () => {});`),
  };
  const entries = [
    entry(),
    entry({ title: 'racez' }),
    entry({ file: 'b.spec.ts', title: 'other' }),
    entry({ file: 'gone.spec.ts' }),
  ];
  const warned = (stderr: string) => [...stderr.matchAll(/entry (.+) matches no test/g)].map(([, name]) => name);

  test('is a warning, with the likely title', async () => {
    const { code, stderr } = await run(files, [], entries);
    expect([code, warned(stderr)]).toEqual([0, ['a.spec.ts › racez', 'gone.spec.ts › races']]);
    expect(stderr).toContain('Did you mean "races"?');
  });

  test.for([
    ['a file filter', ['a.spec.ts'], {}, ['a.spec.ts › racez']],
    ['a line filter', ['a.spec.ts:3'], {}, []],
    ['--grep', ['-g', 'works'], {}, []],
    ['a shard', ['--shard=2/2'], {}, []],
    ['test.only', [], { 'c.spec.ts': spec(`test.only('alone', () => {});`) }, []],
  ])('is told from one whose test %s left out', async ([, args, more, expected]) => {
    const { stderr } = await run({ ...files, ...more }, args, entries);
    expect(warned(stderr)).toEqual([...expected, 'gone.spec.ts › races']);
  });
});
