import { cpSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { standIn, textOf } from '../slack/support.js';
import { examplesIn } from '../support/docs.js';
import { cleanEnv, startProcess } from '../support/project.js';
import { appWith, fromCollection, TEST } from './support.js';

/** The sleep is plenty, unless the request is held. */
const UNAWAITED = `${TEST}
test('forgets <!here>', async ({ request }) => {
  const list = '/lists/' + crypto.randomUUID();
  request.post(list + '?key=hush', { data: 'milk' });
  await new Promise((resolve) => setTimeout(resolve, 700));
  expect(await (await request.get(list)).json()).toEqual(['milk']);
});
test('awaits', async ({ request }) => {
  await expect(await request.post('/lists/a')).toBeOK();
});`;
const REPLAY = 'npx pwlabs test tests/a.spec.js:2 --provoke-with=slow-network';

/** Runs a printed command in a shell, as a person would. */
function paste(app, command: string) {
  const env = { ...cleanEnv(), ...app.env, PATH: `${app.path('../node_modules/.bin')}:${process.env.PATH}` };
  return startProcess('sh', ['-c', command.replace(/^npx /, '')], { cwd: app.dir, env }).done;
}

test('a fragile test is a warning, with its cause, line, cure and replay, and spoils no report', async () => {
  const slack = await standIn();
  const config = { burnIn: { provoke: ['slow-network'] }, slack: { send: { webhook: slack.webhook } } };
  const app = await appWith(
    { 'tests/a.spec.js': UNAWAITED, 'pwlabs.config.json': config },
    `reporter: [['json', { outputFile: 'test-results/all.json' }]]`,
  );
  const { code, tests, stderr } = await app.burnIn(['--repeat-each=2'], {
    GITHUB_STEP_SUMMARY: app.path('.git/summary'),
  });

  expect(code).toBe(0);
  expect(tests).toMatchObject([{ verdict: 'stable', runs: 2, failures: 0 }, { verdict: 'stable' }]);
  expect(tests.map(({ fragile }) => fragile)).toEqual([{ cause: 'slow-network', replay: REPLAY }, undefined]);
  expect(stderr).toContain('burn-in passed; 2 tests: 1 stable, 1 fragile.');
  expect(slack.messages).toHaveLength(1);
  for (const text of [stderr, app.read('.git/summary'), textOf(slack.messages[0])]) {
    for (const part of [
      'the network is slow (held: POST /lists/…)',
      'tests/a.spec.js:6',
      'Await the response',
      REPLAY,
    ]) {
      expect(text).toContain(part);
    }
    expect(text).not.toContain('hush');
  }
  expect(JSON.stringify(slack.messages[0])).not.toContain('<!here>');

  expect(app.json('test-results/all.json').stats).toMatchObject({ expected: 4, unexpected: 0 });
  expect(app.json('test-results/.last-run.json').status).toBe('passed');
  expect(readdirSync(app.path('test-results')).sort()).toEqual(['.last-run.json', 'all.json']);
});

test('--fail-on-fragile fails a shard and the joined message', async () => {
  const slack = await standIn();
  const config = { slack: { send: { webhook: slack.webhook } } };
  const app = await appWith({ 'tests/a.spec.js': UNAWAITED, 'pwlabs.config.json': config });
  const args = ['--provoke=slow-network', '--fail-on-fragile', '--shard=1/2', '--reporter=blob'];
  const { code, stderr } = await app.burnIn(args);
  expect(code).toBe(1);
  expect(stderr).toContain('burn-in failed; 2 tests: 1 stable, 1 fragile.');
  cpSync(app.path('blob-report'), app.path('.git/blobs'), { recursive: true });
  await app.pwlabs(['slack', 'send', '.git/blobs']);
  expect(slack.messages[0].text).toMatch(/^❌/);
  expect(textOf(slack.messages[0])).toContain(REPLAY);

  // A replay is meant to fail, so quarantine does not excuse it.
  app.write({ 'pwlabs.config.json': { quarantine: [JSON.parse(/quarantine: (.*)/.exec(stderr)[1])] } });
  expect(await paste(app, REPLAY)).toMatchObject({ code: 1, stdout: expect.stringContaining('1 failed') });
});

test('order finds a test that needs another, and one that another spoils, and their replays fail', async () => {
  const app = await appWith(fromCollection('tests/needs.spec.js', 'tests/spoils.spec.js'), 'retries: 2');
  const { fragile, stderr } = await app.burnIn(['--provoke=order']);
  expect(Object.values(fragile).map(({ replay }) => replay)).toEqual([
    'npx pwlabs test tests/needs.spec.js:10 --provoke-with=order',
    'npx pwlabs test tests/spoils.spec.js:14 tests/spoils.spec.js:5 --provoke-with=order',
  ]);
  expect(stderr).toContain('it fails when it runs after "sound: leaves a setting behind"');
  for (const { replay } of Object.values(fragile)) expect((await paste(app, replay)).stdout).toContain('1 failed');
});

test('order tries a selected test after those of its file that were not selected, with their setup project', async () => {
  const spec = (list) => `${TEST}
    for (const size of ['s', 'm']) {
      test('is empty: ' + size, async ({ request }) => {
        expect(await (await request.get('/lists/${list}-' + size)).json()).toEqual([]);
      });
    }
    test('fills', async ({ request }) => void (await request.post('/lists/cart-m')));`;
  const app = await appWith(
    { 'tests/a.spec.js': spec('old'), 'tests/a.setup.js': `${TEST} test('seeds', () => {});` },
    `projects: [{ name: 'setup', testMatch: /setup/ }, { name: 'my app', dependencies: ['setup'] }]`,
  );
  app.commit();
  app.write({ 'tests/a.spec.js': spec('cart') });
  const { fragile, tests } = await app.burnIn(['--provoke=order']);
  expect(tests.map(({ title }) => title)).toEqual(['seeds', 'is empty: s', 'is empty: m']);
  expect(Object.keys(fragile)).toEqual(['is empty: m']);
  expect((await paste(app, fragile['is empty: m'].replay)).stdout).toMatch(/1 failed\n.*is empty: m.*\n *2 passed/);
});

test('parallel is tried only where the config allows more than one worker', async () => {
  const app = await appWith(fromCollection('tests/sharing.spec.js'));
  expect((await app.burnIn(['--provoke=parallel', 'sharing.spec.js:18', 'sharing.spec.js:20'])).fragile).toEqual({
    'parallel: a shared account': {
      cause: 'parallel',
      replay: 'npx pwlabs test tests/sharing.spec.js:18 --provoke-with=parallel',
    },
  });
  const { stderr } = await app.burnIn(['--provoke=parallel', '--workers=1', 'sharing.spec.js:18']);
  expect(stderr).toMatch(/parallel +skipped, since these tests run on one worker/);
});

test('what could not be tried is said: another browser, a default import, and a trial that does not start', async () => {
  const app = await appWith(
    {
      'tests/a.spec.js': `${TEST} test('works', () => {});`,
      'tests/b.spec.ts': `import test from '@playwright/test'; test('works too', () => {});`,
      'setup.js': `module.exports = () => {
        require('node:fs').appendFileSync('.git/starts', '.');
        if (require('node:fs').readFileSync('.git/starts').length > 1) throw new Error('no seats left');
      };`,
    },
    `globalSetup: './setup.js', projects: [{ name: 'gecko', use: { browserName: 'firefox' } }]`,
  );
  const { code, stderr } = await app.burnIn(['--provoke=slow-network,order']);
  expect(code).toBe(0);
  expect(stderr).toContain("slow-network was skipped for 1 test, since holding a page's requests needs Chromium");
  expect(stderr).toContain('slow-network was skipped for 1 test, since pwlabs reaches only a `test` that is imported');
  expect(stderr).toContain('order could not be tried in full: Error: no seats left');
  expect(stderr).toContain('burn-in passed, but provoking did not finish');
});

test('the examples of the page run', async () => {
  const app = await appWith(examplesIn('docs/provoke.md'));
  const { code, stderr } = await app.burnIn([]);
  expect(code).toBe(0);
  expect(stderr).toContain('provoking 0 tests; 1 tagged @no-provoke');
});
