// What a burn-in sets up once, and what it sets up again.
import { describe, expect, test } from 'vitest';
import { shared } from '../support/outcomes.js';
import { LOG, PRELUDE, serverProject } from './support.js';

const BURN_IN = ['burn-in', '--all', '--repeat-each=1', '--json'];
const LOGS_ITS_CAUSE = `${PRELUDE} test('works', async ({ request }) => { await expect(await request.get('/')).toBeOK(); log(cause()); });`;

describe('three causes, with every kind of set-up', () => {
  const burnIn = shared(async () => {
    const project = await serverProject(
      {
        'pwlabs.config.json': {
          auth: { login: { path: '/login' }, validate: '/me', defaultUser: 'ann', users: { ann: { name: 'ann' } } },
        },
        'up.js': `${LOG} module.exports = () => { log('global setup'); process.env.FROM_GLOBAL = 'a'; return () => log('undo'); };`,
        'down.js': `${LOG} module.exports = () => log('global teardown');`,
        'seed.js': `${PRELUDE} test('seeds', () => { log('setup project'); process.env.FROM_PROJECT = 'b'; });`,
        'clean.js': `${PRELUDE} test('cleans', () => log('teardown project'));`,
        'a.spec.js': `${PRELUDE}
          const atLoad = process.env.FROM_GLOBAL + process.env.FROM_PROJECT;
          test('works', async ({ request }) => { await expect(await request.get('/')).toBeOK(); log(cause() + ' ' + atLoad); });
          test.fail('is meant to fail', () => expect(cause()).toBe('slow-page'));`,
      },
      `globalSetup: './up.js', globalTeardown: './down.js', reporter: [['json', { outputFile: '.git/all.json' }]], projects: [
        { name: 'setup', testMatch: 'seed.js', teardown: 'cleanup' }, { name: 'cleanup', testMatch: 'clean.js' },
        { dependencies: ['setup'] }]`,
    );
    const began = Date.now();
    const result = await project.pwlabs([...BURN_IN, '--provoke=slow-network,slow-page,slow-test']);
    return { project, ...result, ms: Date.now() - began };
  });

  test('start and end each once, and provoked runs get the variables that set-up made', async () => {
    const { project, code, stderr } = await burnIn();
    expect(code, stderr).toBe(0);
    expect(project.log()).toEqual([
      ...['server', 'global setup', 'login', 'check', 'check', 'setup project'],
      ...['plain ab', 'slow-network ab', 'slow-page ab', 'slow-test ab'],
      ...['teardown project', 'undo', 'global teardown'],
    ]);
    expect(await project.isServing()).toBe(false);
  });

  test('find a test.fail() test that passes under a cause', async () => {
    const { stdout, stderr } = await burnIn();
    const { finished, tests } = JSON.parse(stdout);
    expect([finished, ...tests.flatMap(({ title, fragile }) => (fragile ? [title, fragile.cause] : []))]).toEqual([
      true,
      'is meant to fail',
      'slow-page',
    ]);
    expect(stderr).toContain('Expected to fail, but passed.');
    expect(stderr).toMatch(/provoking 2 tests:\n +This should take about [\d.]+ s, with starting up\./);
  });

  test("leave the user's report with the plain runs of all projects, and their time", async () => {
    const { project, stderr, ms } = await burnIn();
    const { stats, suites, errors } = project.json('.git/all.json');
    expect([stats.expected, errors]).toEqual([4, []]);
    const runs = suites.flatMap(({ specs }) => specs).flatMap(({ tests }) => tests);
    expect(
      runs.flatMap(({ annotations }) => annotations).filter(({ description }) => /^fragile/.test(description)),
    ).toHaveLength(1);
    const provokingMs = [...stderr.matchAll(/fragile \(([\d.]+) s\)/g)].reduce(
      (sum, [, seconds]) => sum + seconds * 1000,
      0,
    );
    expect(provokingMs).toBeGreaterThan(0);
    expect(stats.duration).toBeLessThan(ms - provokingMs);
  });
});

test("order restarts a project's own server, and the next cause uses the new one", async () => {
  const project = await serverProject(
    { 'a.spec.js': LOGS_ITS_CAUSE },
    `webServer: undefined, projects: [{ name: 'web', webServer }]`,
  );
  const { code, stderr } = await project.pwlabs([...BURN_IN, '--provoke=slow-test,order,random', '--budget=1h']);
  expect(code, stderr).toBe(0);
  expect(project.log()).toEqual(['server', 'plain', 'slow-test', 'server', 'plain', 'random']);
  expect(await project.isServing()).toBe(false);
});

// The host keeps a minute for its teardown, and so serves for 15 s.
test("provoking does not use up Playwright's global timeout: the host ends in time, and another takes its place", async () => {
  const project = await serverProject(
    {
      'down.js': `${LOG} module.exports = () => log('global teardown');`,
      'a.spec.js': `${PRELUDE} test('outlasts the host', async () => {
        log(cause());
        if (cause() !== 'plain' && !fs.readFileSync('.git/log', 'utf8').includes('teardown')) await new Promise(() => {});
      });`,
    },
    `globalTimeout: 75_000, timeout: 0, globalTeardown: './down.js'`,
  );
  const { code, stderr } = await project.pwlabs([...BURN_IN, '--provoke=random']);
  expect([code, stderr]).toEqual([0, expect.stringContaining('burn-in passed; 1 test: 1 stable.')]);
  expect(project.log().slice(-4)).toEqual(['global teardown', 'server', 'random', 'global teardown']);
});
