import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { narrowConfig } from '../../src/playwright/layout/narrow-config.js';
import { shellQuote } from '../../src/shared/system/shell.js';
import { examplesIn } from '../support/docs.js';
import { shared } from '../support/outcomes.js';
import { createProject } from '../support/project.js';
import { typeCheck } from '../support/types.js';
import { dryRun, edit, spec, TEST } from './support.js';

const LOG = `const log = (text) => require('node:fs').appendFileSync('log.txt', text + '\\n');`;
const IGNORE = { '.gitignore': 'test-results\n*.txt\nblob*\nreport.json\n' };
const logOf = (project) => project.read('log.txt').trim().split('\n').sort();

describe('a burn-in with every kind of result', () => {
  const burnIn = shared(async () => {
    const project = createProject({
      ...IGNORE,
      'playwright.config.ts': `export default { retries: 5, projects: [{ name: 'web app' }] };`,
    });
    project.write({
      'e2e/[id].spec.ts': `${TEST}
        test('stable', () => { expect(process.env.PW_BURN_IN).toBe('true'); });
        test.describe('cart', () => { test('flaky | *x*', ({}, info) => { if (info.repeatEachIndex === 1) throw new Error('raced'); }); });
        test.skip('skipped', () => {});
        test.fail('meant to fail', () => { expect(test.info().repeatEachIndex).toBe(-1); });`,
      'e2e/serial.spec.ts': `${TEST} test.describe.serial('s', () => {
        test('broken', () => { throw new Error('always'); });
        test('not run', () => {}); });`,
    });
    const args = ['burn-in', '--repeat-each=2', '--report', 'report.json', '--json'];
    return { project, ...(await project.pwlabs(args, { env: { GITHUB_STEP_SUMMARY: project.path('summary.txt') } })) };
  });

  test('gives each test one row in the report, and exits 1', async () => {
    const { project, code, stdout } = await burnIn();
    const report = project.json('report.json');
    expect(report.tests.map(({ title, runs, failures, verdict }) => [title, runs, failures, verdict])).toEqual([
      ['stable', 2, 0, 'stable'],
      ['flaky | *x*', 2, 1, 'flaky'],
      ['skipped', 0, 0, 'skipped'],
      ['meant to fail', 2, 0, 'stable'],
      ['broken', 2, 2, 'broken'],
      ['not run', 0, 0, 'not-run'],
    ]);
    expect(report).toMatchObject({ version: 1, finished: true, selection: { affected: 2 } });
    expect(report.tests[0]).toMatchObject({ file: 'e2e/[id].spec.ts', project: 'web app' });
    expect(JSON.parse(stdout)).toEqual(report);
    expect(code).toBe(1);
  });

  test('prints the funnel first, then the rows, and what a pass rules out', async () => {
    const { stderr } = await burnIn();
    expect(stderr).toMatch(
      /changed +2 files\n +skipped +0 files\n +untraced +0 files\n +affected +2 specs\n +selected +2 specs\n[\s\S]*Running/,
    );
    expect(stderr).toMatch(
      /flaky +\[web app\] › e2e\/\[id\].spec.ts › cart › flaky \| \*x\* \(1 of 2 failed\)\n +Error: raced/,
    );
    expect(stderr).toContain('burn-in failed; 6 tests: 2 stable, 1 skipped, 1 not run, 1 flaky, 1 broken.');
    expect(stderr).toContain('2 clean runs exclude only flake rates above 78%, at 95% confidence.');
    expect(stderr).toMatch(/add --provoke\.\n$/);
  });

  test('writes a job summary in which titles stay text', async () => {
    const summary = (await burnIn()).project.read('summary.txt');
    expect(summary).toMatch(/^### Burn-in: failed/);
    expect(summary).toContain('flaky \\| \\*x\\* | 1 of 2 failed | Error: raced |');
  });

  test('prints commands that reproduce the failures: a serial test with its file', async () => {
    const { project, stderr } = await burnIn();
    const [flaky, serial] = [...stderr.matchAll(/reproduce: npx pwlabs (.*)/g)].map(([, command]) => command);
    expect(serial).toBe(`test e2e/serial.spec.ts '--project=web app' --repeat-each=2 --retries=0`);
    const { stdout } = await project.pwlabs(flaky.match(/'.*?'|\S+/g).map((word) => word.replaceAll("'", '')));
    expect(stdout).toMatch(/Running 2 tests[\s\S]*raced/);
  });

  test('prints a quarantine entry with which the flaky test no longer fails the run', async () => {
    const { project, stderr } = await burnIn();
    project.write({ 'pwlabs.config.json': { quarantine: [JSON.parse(/quarantine: (.*)/.exec(stderr)[1])] } });
    const again = await project.pwlabs(['burn-in', '--repeat-each=2', '--grep=flaky', 'id']);
    expect(again).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('(1 of 2 failed; tolerated: quarantined)'),
    });
  });
});

test('a pass on retry is flaky but tolerated, unless --fail-on-flaky-tests; --advisory then exits 0', async () => {
  const project = createProject(IGNORE);
  project.write({ 'a.spec.ts': spec('', 'expect(test.info().retry).toBe(1);') });
  const run = (...more: string[]) => project.pwlabs(['burn-in', '--repeat-each=1', '--retries=1', ...more]);
  expect(await run()).toMatchObject({ code: 0, stderr: expect.stringMatching(/flaky .*tolerated: passed on retry/) });
  expect(await run('--fail-on-flaky-tests', '--advisory')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('failed, which --advisory lets pass'),
  });
});

test('a spec that cannot load fails the burn-in', async () => {
  const project = createProject(IGNORE);
  project.write({ 'a.spec.ts': '}{' });
  expect(await project.pwlabs(['burn-in'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('an error outside the tests'),
  });
});

test('only the selected files load, only the selected tests run, and a setup project runs once', async () => {
  const logs = (name: string) => `${TEST} ${LOG} test('t', () => log('${name}'));`;
  const project = createProject({
    ...IGNORE,
    'playwright.config.ts': `export default { testDir: 'e2e', workers: 1, tag: '@all', grepInvert: /excluded/, projects: [
      { name: 'setup', testMatch: 'web.setup.ts' }, { name: 'web', dependencies: ['setup'] },
      { name: 'idle setup', testMatch: 'idle.setup.ts' }, { name: 'idle', testMatch: 'idle.ts', dependencies: ['idle setup'] }] };`,
    'e2e/web.setup.ts': logs('setup'),
    'e2e/idle.setup.ts': logs('idle setup'),
    'e2e/idle.ts': logs('idle'),
    'e2e/data.spec.ts': `throw new Error('loaded');`,
    'e2e/deep/a.spec.ts': `throw new Error('loaded');`,
    'v.ts': 'export const v = 1;',
    'e2e/part.spec.ts': `${TEST} ${LOG} import { v } from '../v';
      test.describe('group (1)', { tag: '@g' }, () => {
        test('adds', { tag: '@t' }, () => log('adds ' + v));
        test('adds more', () => log('adds more'));
        for (const n of [1]) test(\`loop \${n}\`, () => log('loop ' + v));
      });
      test('adds', () => log('outer adds'));
      test('excluded', () => log('excluded ' + v));`,
  });
  edit(project, { 'v.ts': ['1', '2'], 'e2e/a.spec.ts': logs('a'), 'e2e/(b+)[id]$.spec.ts': logs('b') });
  expect((await project.pwlabs(['burn-in', '--repeat-each=2'])).code).toBe(0);
  expect(logOf(project)).toEqual(['a', 'a', 'adds 2', 'adds 2', 'b', 'b', 'loop 2', 'loop 2', 'setup']);
});

test('5,000 files are matched exactly, with none on the command line', () => {
  const files = Array.from({ length: 5000 }, (_, index) => `/a long folder name/tests/area/[${index}].spec.ts`);
  const { testMatch } = narrowConfig({}, [['', files.map((file) => ({ file }))]], '/');
  const matches = (file: string) => testMatch.some((pattern) => pattern.test(file));
  expect(files.every(matches)).toBe(true);
  expect([`/x${files[0]}`, `${files[0]}x`, files[0].replace('[0]', '0')].some(matches)).toBe(false);
});

describe('shards', () => {
  const SEES_SHARD = `${LOG} module.exports = class { onBegin(config) { this.config = config; }
    onEnd() { log('reporter ' + this.config.shard.current + '/' + this.config.shard.total); } };`;

  test('run each spec once between them, and give blob reports that merge', async () => {
    const project = createProject({ ...IGNORE, 'reporter.js': SEES_SHARD });
    for (const name of 'abc')
      project.write({ [`${name}.spec.ts`]: spec(LOG, `log('${name} ' + test.info().config.shard.current);`) });
    const args = ['burn-in', '--repeat-each=1', '--reporter=blob,./reporter.js'];
    const env = { PWTEST_BLOB_DO_NOT_REMOVE: '1' };
    const first = await project.pwlabs([...args, '--shard=1/2'], { env });
    const second = await project.pwlabs(args, { env: { ...env, PW_SHARD: '2/2' } });

    expect(logOf(project)).toEqual(['a 1', 'b 2', 'c 1', 'reporter 1/2', 'reporter 2/2']);
    expect(second.stderr).toContain(/plan \w{8}/.exec(first.stderr)[0]);
    expect(readdirSync(project.path('blob-report')).sort()).toEqual(['report-1.zip', 'report-2.zip']);
    expect((await project.playwright(['merge-reports', '--reporter=line', 'blob-report'])).stdout).toContain(
      '3 passed',
    );
  });

  test('are balanced by a recorded profile, unless --no-balance', async () => {
    const slow = spec('', 'await new Promise((resolve) => setTimeout(resolve, 100));');
    const project = createProject({
      ...IGNORE,
      'a.spec.ts': slow,
      'b.spec.ts': spec(),
      'c.spec.ts': spec(),
      'package-lock.json': '1',
    });
    await project.pwlabs(['test', '--record']);
    const profile = project.json('.pwlabs/profile.json');
    for (const entry of profile.tests) entry.ms = entry.spec === 'a.spec.ts' ? 9000 : 10;
    project.write({ '.pwlabs/profile.json': profile, 'package-lock.json': '2' });

    const balanced = await dryRun(project, ['--shard=1/2']);
    expect(balanced.shard.files).toEqual(['a.spec.ts']);
    expect(balanced.stderr).toContain('.pwlabs/profile.json');
    expect((await dryRun(project, ['--shard=1/2', '--no-balance'])).shard.files).toEqual(['a.spec.ts', 'c.spec.ts']);

    const ranIn = async (shard: string) => {
      const { code, stdout } = await project.pwlabs(['burn-in', '--repeat-each=2', '--json', `--shard=${shard}`]);
      return [code, ...JSON.parse(stdout).tests.map(({ file, runs }) => `${file} ${runs}`)];
    };
    expect(await ranIn('1/2')).toEqual([0, 'a.spec.ts 2']);
    expect(await ranIn('2/2')).toEqual([0, 'b.spec.ts 2', 'c.spec.ts 2']);
  });
});

test('an empty selection or shard exits 0 with its reason, starts nothing, and still writes the report', async () => {
  const project = createProject({
    ...IGNORE,
    'playwright.config.ts': `export default { globalSetup: './start.js' };`,
    'start.js': `${LOG} module.exports = () => log('started');`,
    'pwlabs.config.json': { containers: { db: { image: 'pwlabs-test/never-started' } } },
    'old.spec.ts': spec(),
  });
  const unchanged = await project.pwlabs(['burn-in', '--report=report.json']);
  expect(unchanged).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('nothing to run: no file has changed since main'),
  });
  expect(project.json('report.json')).toMatchObject({ tests: [], selection: { selected: [] } });

  project.write({ 'a.spec.ts': spec() });
  expect(await project.pwlabs(['burn-in', '--shard=2/2'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('shard 2/2 is empty'),
  });
  const dry = await project.pwlabs(['burn-in', '--dry-run']);
  expect(dry).toMatchObject({ code: 0, stderr: expect.stringMatching(/a.spec.ts\n +because it changed/) });
  expect(project.exists('log.txt')).toBe(false);
});

describe("the manual's examples", () => {
  const examples = examplesIn('docs/burn-in.md');

  test('pass the type check', async () => {
    expect(await typeCheck(examples)).toBe('');
  });

  test('runBurnIn reads a stand-alone config and its own arguments, and fails the script', async () => {
    const project = createProject({ ...IGNORE, ...examples });
    project.git('branch', '--move', 'trunk');
    project.write({
      'tests/a.spec.ts': spec(LOG, `log('a'); expect(test.info().repeatEachIndex).not.toBe(4);`),
      'tests/b.spec.ts': spec(LOG, `log('b');`),
      'tests/a.test.ts': spec(LOG, `log('not in testPatterns');`),
    });
    const { code } = await project.node(['scripts/burn-in.mjs', '--base-branch=trunk', '--shard=1/2']);
    expect({ code, log: logOf(project) }).toEqual({ code: 1, log: [...'aaaaa'] });
    expect(await project.node(['scripts/burn-in.mjs'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('git fetch'),
    });
  });
});

test('a word of a printed command stays one word', () => {
  expect(shellQuote(`it's $x`, 'linux')).toBe(`'it'\\''s $x'`);
  expect(shellQuote('a "b"', 'win32')).toBe('"a ""b"""');
});
