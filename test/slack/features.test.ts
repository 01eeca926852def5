// Slack together with the other features of a run.
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { WebSocket } from 'undici';
import { describe, expect, test } from 'vitest';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { groupOf, spec, standIn, textOf } from './support.js';

test('a failed login is a failure with its cause, and without the password', async () => {
  const slack = await standIn();
  const project = createProject({
    'pwlabs.config.js': `module.exports = {
      slack: { send: { webhook: '${slack.webhook}' }, when: 'on-failure' },
      auth: { users: { admin: { password: 'hunter2!' } }, defaultUser: 'admin', login() { throw new Error('refused hunter2!'); } },
    };`,
    'a.spec.ts': spec(`test('works', async ({ request }) => {});`),
  });
  expect((await project.pwlabs(['test'])).code).toBe(2);
  expect(slack.messages.map(({ text }) => text)).toEqual([expect.stringMatching(/^❌ Playwright: run failed/)]);
  expect(textOf(slack.messages[0].blocks)).toMatch(/admin[\s\S]*refused/);
  expect(textOf(slack.messages)).not.toContain('hunter2');
});

describe('a burn-in', () => {
  const FUNNEL =
    '2 changed files (0 skipped, 0 untraced) → 2 affected specs → 2 selected\n*Verdicts:* 2 stable · 1 flaky';
  const BURN_IN = ['burn-in', '--base-branch=main', '--repeat-each=2'];

  async function setUp(config = {}) {
    const slack = await standIn();
    const projects = [
      { name: 'setup', testMatch: 'up.setup.ts' },
      { name: 'main', dependencies: ['setup'] },
    ];
    const project = createProject({
      'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } }, ...config },
      'playwright.config.js': `module.exports = ${JSON.stringify({ projects, workers: 1 })};`,
      '.gitignore': 'test-results\nblob-report\nall\n',
      'up.setup.ts': spec(`test('prepares', () => {});`),
    });
    project.write({
      'a.spec.ts': spec(`test('works', () => {});`),
      'b.spec.ts': spec(`test('races', () => expect(test.info().repeatEachIndex).toBe(1));`),
    });
    return { slack, project };
  }

  function expectVerdicts(messages) {
    expect(messages.map(({ text }) => text)).toEqual(['❌ Playwright: burn-in failed. 2 passed · 1 flaky']);
    expect(textOf(messages)).toContain(FUNNEL);
    expect(groupOf(messages[0], 'flaky')).toContain('`[main] › b.spec.ts › races` (failed 1 of 2 runs)');
  }

  test('reports its funnel and verdicts, each test once, and a dry run nothing', async () => {
    const { slack, project } = await setUp();
    expect((await project.pwlabs([...BURN_IN, '--dry-run'])).code).toBe(0);
    expect((await project.pwlabs(BURN_IN)).code).toBe(1);
    expectVerdicts(slack.messages);
  });

  test('in shards gives that same message through `slack send`', async () => {
    const { slack, project } = await setUp();
    for (const [args, env] of [
      [['--shard', '1/2'], {}],
      [[], { PW_SHARD: '2/2' }],
    ]) {
      await project.pwlabs([...BURN_IN, '--reporter=blob', ...args], { env });
      cpSync(project.path('blob-report'), project.path('all'), { recursive: true });
    }
    expect((await project.pwlabs(['slack', 'send', 'all'])).code).toBe(0);
    expectVerdicts(slack.messages);
  });

  test.runIf(hasDocker())(
    'whose container fails is a failure with its cause, posted once if it has shards',
    async () => {
      const db = {
        image: IMAGES.busybox,
        command: ['sh', '-c', 'echo no such role; exit 1'],
        waitFor: { log: 'ready' },
      };
      const { slack, project } = await setUp({ containers: { db } });
      expect((await project.pwlabs([...BURN_IN, '--shard=1/2'])).code).toBe(2);
      expect(slack.requests).toEqual([]);
      await project.pwlabs(['slack', 'send', 'blob-report']);
      expect((await project.pwlabs(['test'])).code).toBe(2);
      expect(slack.messages.map(({ blocks }) => textOf(blocks))).toEqual([
        expect.stringMatching(/burn-in failed[\s\S]*Shard 1\/2: container "db"[\s\S]*no such role/),
        expect.stringMatching(/run failed[\s\S]*container "db"[\s\S]*no such role/),
      ]);
    },
  );
});

test('a run from the test server, which UI mode and editors use, sends nothing', async () => {
  const slack = await standIn();
  const project = createProject({
    'playwright.config.js': `module.exports = { reporter: [['pwlabs/slack', { send: { webhook: '${slack.webhook}' } }]] };`,
    'a.spec.ts': spec(`test('works', () => {});`),
  });
  const cli = createRequire(project.path('index.js')).resolve('@playwright/test/cli');
  const server = project.startNode([cli, 'test-server', '--host=127.0.0.1']);
  const socket = new WebSocket(/ws:\S+/.exec(await server.waitFor(/ws:\S+\n/))[0]);
  const replies = [];
  socket.addEventListener('message', ({ data }) => replies.push(JSON.parse(data)));
  await once(socket, 'open');
  socket.send(JSON.stringify({ id: 1, method: 'runTests', params: { locations: [] } }));
  await expect.poll(() => replies.find(({ id }) => id === 1)).toMatchObject({ result: { status: 'passed' } });
  socket.close();
  expect(slack.requests).toEqual([]);
});
