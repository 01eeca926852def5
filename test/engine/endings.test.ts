// Runs that do not end as planned.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { standIn, textOf } from '../slack/support.js';
import { LOG, PRELUDE, serverProject } from './support.js';

const BURN_IN = ['burn-in', '--all', '--report=.git/report.json'];
const KILL_PLAYWRIGHT = `{ process.kill(process.ppid, 'SIGKILL'); await new Promise(() => {}); }`;
const rowsOf = ({ tests }) => tests.map(({ title, runs, verdict }) => `${title}: ${runs} ${verdict}`);

test('when Playwright is killed, its web server stops and the finished runs are reported', async () => {
  const project = await serverProject({
    'a.spec.js': `${PRELUDE} test('first', () => {});
      test('second', async () => { if (test.info().repeatEachIndex === 1) { await new Promise((done) => setTimeout(done, 500)); ${KILL_PLAYWRIGHT} } });`,
  });
  const { code, stderr } = await project.pwlabs([...BURN_IN, '--repeat-each=2']);
  expect([code, await project.isServing()]).toEqual([137, false]);
  expect(stderr).toContain('Playwright was killed by SIGKILL');
  expect(stderr).toContain('second (1 of 1 passed; 1 more run did not finish)');
  expect(stderr).toContain('burn-in did not finish; 2 tests: 1 stable, 1 not run.');
  expect(project.json('.git/report.json').finished).toBe(false);
  expect(rowsOf(project.json('.git/report.json'))).toEqual(['first: 2 stable', 'second: 1 not-run']);
});

test('`pwlabs test` too stops the web server of a Playwright that is killed', async () => {
  const project = await serverProject({ 'a.spec.js': `${PRELUDE} test('kills', async () => ${KILL_PLAYWRIGHT});` });
  expect([(await project.pwlabs(['test'])).code, project.log(), await project.isServing()]).toEqual([
    137,
    ['server'],
    false,
  ]);
});

test('--fail-on-fragile does not pass when a provoking Playwright is killed, and Slack hears why', async () => {
  const slack = await standIn();
  const project = await serverProject({
    'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } } },
    'a.spec.js': `${PRELUDE} test('kills', async () => { if (cause() !== 'plain') ${KILL_PLAYWRIGHT} });`,
  });
  const { code, stderr } = await project.pwlabs([
    ...BURN_IN,
    '--repeat-each=1',
    '--provoke=random',
    '--fail-on-fragile',
  ]);
  expect([code, await project.isServing(), project.json('.git/report.json').finished]).toEqual([2, false, false]);
  expect(stderr).toContain('random could not be tried in full: Playwright was killed by SIGKILL');
  expect(stderr).toContain('burn-in did not finish; 1 test: 1 stable.');
  expect(slack.messages.map(textOf)).toEqual([expect.stringContaining('provoking did not finish')]);
});

test('--fail-on-fragile does not pass when a setup project fails on a restart, so that nothing is provoked', async () => {
  const project = await serverProject(
    {
      'seed.js': `${PRELUDE} test('seeds', () => fs.mkdirSync('.git/seeded'));`,
      'a.spec.js': `${PRELUDE} test('works', () => {});`,
    },
    `projects: [{ name: 'setup', testMatch: 'seed.js' }, { name: 'web', dependencies: ['setup'] }]`,
  );
  const { code, stderr } = await project.pwlabs([
    ...BURN_IN,
    '--repeat-each=1',
    '--provoke=order',
    '--fail-on-fragile',
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('order could not be tried in full: Error: EEXIST')]);
});

test('one signal ends a reporter that stays open, as the HTML report does in a terminal', async () => {
  const project = await serverProject({
    'stays.js': `${LOG} module.exports = class { onExit() { log('open'); return new Promise(() => setInterval(() => {}, 1000)); } };`,
    'a.spec.js': `${PRELUDE} test('works', () => {});`,
  });
  const run = project.start([...BURN_IN, '--repeat-each=1', '--reporter=./stays.js']);
  await expect.poll(project.log).toContain('open');
  run.kill('SIGTERM');
  expect((await run.done).code).toBe(143);
});

test('the report of an interrupted run is not finished, and calls no half-run test stable', async () => {
  const project = await serverProject({
    'a.spec.js': `${PRELUDE} test('hangs', async () => { if (test.info().repeatEachIndex === 1) { log('hangs'); await new Promise(() => {}); } });`,
  });
  const run = project.start([...BURN_IN, '--provoke']);
  await expect.poll(project.log).toContain('hangs');
  run.kill('SIGINT');
  expect([(await run.done).code, await project.isServing()]).toEqual([130, false]);
  expect(project.json('.git/report.json').finished).toBe(false);
  expect(rowsOf(project.json('.git/report.json'))).toEqual(['hangs: 1 not-run']);
});

test.for(['SIGINT', 'SIGKILL'] as const)(
  'after %s during a trial, the whole teardown runs and nothing is left',
  async (signal) => {
    const project = await serverProject(
      {
        'down.js': `${LOG} module.exports = async () => { await new Promise((done) => setTimeout(done, 600)); log('global teardown'); };`,
        'clean.js': `${PRELUDE} test('cleans', async () => { await new Promise((done) => setTimeout(done, 600)); log('teardown project'); });`,
        'a.spec.js': `${PRELUDE} test('hangs', async () => { log(cause()); if (cause() !== 'plain') await new Promise(() => {}); });`,
      },
      `timeout: 0, globalTeardown: './down.js', projects: [{ name: 'web', teardown: 'cleanup' }, { name: 'cleanup', testMatch: 'clean.js' }]`,
    );
    const run = project.start([...BURN_IN, '--repeat-each=1', '--provoke=random']);
    await expect.poll(project.log).toContain('random');
    run.kill(signal);
    // The output closes only once the Playwright of the plain repeats has ended too.
    const { code, stderr } = await run.done;
    expect([code, project.log().slice(-2), await project.isServing()]).toEqual([
      signal === 'SIGINT' ? 130 : null,
      ['teardown project', 'global teardown'],
      false,
    ]);
    await expect.poll(() => readdirSync(project.dir).filter((name) => name.startsWith('.pwlabs-run'))).toEqual([]);
    if (signal === 'SIGKILL') return;
    expect(stderr).toMatch(/provoking was interrupted[\s\S]*burn-in did not finish; 2 tests: 2 stable\./);
    expect(project.json('.git/report.json').finished).toBe(false);
  },
);
