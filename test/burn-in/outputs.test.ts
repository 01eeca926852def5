import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { standIn } from '../slack/support.js';
import { createProject } from '../support/project.js';
import { spec, TEST } from './support.js';

test.for([
  ['--report', 'tests'],
  ['--report', 'package.json/report.json'],
  ['--html', 'new/'],
  ['--html', ''],
])('%s "%s" is refused before any test runs', async ([option, file]) => {
  const project = createProject({ 'tests/a.spec.ts': spec() });
  const { code, stdout, stderr } = await project.pwlabs(['burn-in', '--all', `${option}=${file}`]);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(new RegExp(`^pwlabs: cannot write ${option} "${file}": .*\n +Name a file`));
  expect(project.git('status', '--porcelain')).toBe('');
});

test("a --report that has become unwritable loses neither the page nor the shard's note", async () => {
  const project = createProject({
    'pwlabs.config.json': { slack: { send: { webhook: (await standIn()).webhook } } },
    'a.spec.ts': spec('', `require('node:fs').mkdirSync('report.json');`),
  });
  const outputs = ['--report=report.json', '--html=page.html', '--reporter=blob', '--shard=1/1'];
  const { code, stderr } = await project.pwlabs(['burn-in', '--all', '--repeat-each=1', ...outputs]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('cannot write --report "report.json": it is a folder')]);
  expect(project.read('page.html')).toContain('<title>Burn-in passed');
  expect(readdirSync(project.path('blob-report'))).toContain('pwlabs-shard-1-of-1.json');
});

test('no output of a burn-in holds a secret, in a title, an error, a held URL or a replay', async () => {
  const slack = await standIn();
  const env = {
    DB_PWD: 'c4nary "one" \\ & más',
    MYSQL_PWD: 'c4nary-two',
    STRIPE_KEY: 'c4naryThree0123',
    JWT: 'c4nary.four.four',
    GITHUB_STEP_SUMMARY: 'summary.md',
    GIT_AUTHOR_NAME: 'pwlabs-author-1',
  };
  const project = createProject({
    'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } } },
    // Only Playwright's processes know this one, as where the config loads an env file.
    'playwright.config.js': `process.env.API_KEY = 'c4n' + 'ary-five'; module.exports = { workers: 1 };`,
    'a.spec.ts': `${TEST} import { createServer } from 'node:http';
      const { DB_PWD, MYSQL_PWD, STRIPE_KEY, JWT, API_KEY, GIT_AUTHOR_NAME } = process.env;
      test('fails for ' + GIT_AUTHOR_NAME + ' with ' + API_KEY, () => {
        expect([DB_PWD, encodeURIComponent(DB_PWD), MYSQL_PWD, STRIPE_KEY, JWT].join(' ')).toBe('');
      });
      for (const key of [API_KEY, 'no key']) test('sends ' + key, async ({ request }) => {
        let hasArrived = key === 'no key';
        const server = createServer((_, response) => { hasArrived = true; response.end(); }).listen(0, '127.0.0.1').unref();
        await new Promise((done) => server.on('listening', done));
        if (!hasArrived) request.get('http://127.0.0.1:' + server.address().port + '/keys/' + key).catch(() => {});
        await new Promise((done) => setTimeout(done, 700));
        expect(hasArrived).toBe(true);
      });`,
  });
  const args = [
    '--repeat-each=1',
    '--provoke=slow-network',
    '--reporter=blob',
    '--shard=1/1',
    '--html=page.html',
    '--json',
  ];
  const { stdout, stderr } = await project.pwlabs(['burn-in', '--all', ...args], { env });
  await project.pwlabs(['slack', 'send', 'blob-report'], { env });

  const files = ['page.html', 'summary.md', 'blob-report/pwlabs-shard-1-of-1.json'].map(project.read);
  const ownLines = stderr.slice(stderr.lastIndexOf('\n\n  stable'));
  for (const text of [stdout, ownLines, ...files, JSON.stringify(slack.messages)]) {
    expect(text).toContain('pwlabs-author-1');
    expect(text).not.toContain('c4nary');
  }
  const { replay } = JSON.parse(stdout).tests[1].fragile;
  expect(replay).toContain('--grep= (sends .*(');
  expect(project.read('summary.md')).toContain('held: GET /keys/');
});
