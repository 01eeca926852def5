import path from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { CAPABILITIES, type Capability, CURE } from '../../src/playwright/insides/capabilities.js';
import { playwrightVersion } from '../../src/playwright/insides/installation.js';
import { COOKIE_LOGIN, createSuite, spec, startApp, USERS } from '../auth/app.js';
import { createProject } from '../support/project.js';
import { startWatchingServer } from '../support/watching-server.js';

/** For each capability, an edit of Playwright's source that takes it away and leaves Playwright working. */
const EDITS: Record<Capability, [from: string, to: string]> = {
  'fixture injection': [
    'Object.assign(combinedExports.test, combinedExports)',
    "Object.defineProperty($&, 'test', { writable: false })",
  ],
  'test events': ['this.errors.push(', 'this.errors = this.errors.concat('],
  'fixture context': ['testInfo.workerIndex', 'Number(process.env.TEST_WORKER_INDEX)'],
  'call interception': ['sendMessageToServer', 'renamedSend'],
  'extended timeouts': ['timer = setTimeout(', 'timer = require("node:timers").setTimeout('],
  'test order': ['_parallelMode', '_renamedMode'],
  'job order': ['createTestGroups', 'createJobs'],
  'API traffic': ['sendMessageToServer', 'renamedSend'],
  'untraced logins': ['_instrumentation', '_renamedListeners'],
  'hidden steps': ['_wrapApiCall', '_renamedWrap'],
};

/** The options of a run in which Playwright's files are edited as they load. */
function without(...lost: Capability[]) {
  const preload = `const { prototype } = require('node:module');
    const compile = prototype._compile;
    const edits = ${JSON.stringify(lost.map((name) => EDITS[name]))};
    prototype._compile = function (source, file, ...rest) {
      if (/node_modules.playwright/.test(file)) for (const [from, to] of edits) source = source.replaceAll(from, to);
      return compile.call(this, source, file, ...rest);
    };`;
  const file = createProject({ 'edit.cjs': preload }, { git: false }).path('edit.cjs');
  return { env: { NODE_OPTIONS: `--require "${file}"` } };
}

const messageFor = (name: Capability) =>
  `the capability "${name}" does not work with Playwright ${playwrightVersion()}: ${CAPABILITIES[name].without}.\n  ${CURE}`;

test.each<Record<string, string>>([
  {
    'fixture injection': 'fail',
    'fixture context': 'fail',
    'call interception': 'warn',
    'API traffic': 'warn',
    'job order': 'warn',
  },
  {
    'test events': 'fail',
    'extended timeouts': 'warn',
    'test order': 'warn',
    'untraced logins': 'warn',
    'hidden steps': 'warn',
  },
])('doctor names just the capabilities that are lost, and fails for those that the config needs: %j', async (lost) => {
  const { code, stderr } = await createProject({}).pwlabs(['doctor'], without(...(Object.keys(lost) as Capability[])));
  const names = Object.keys(CAPABILITIES);
  const statusOf = (name: string) => new RegExp(`^(\\w+) +${name}  `, 'm').exec(stderr)?.[1];
  expect(names.map((name) => [name, statusOf(name)])).toEqual(names.map((name) => [name, lost[name] ?? 'ok']));
  expect([code, stderr]).toEqual([2, expect.stringContaining(CURE)]);
});

test('a worker refuses a login that would be traced, and warns of each other capability that it misses', async () => {
  const app = await startApp();
  const body = `import { clearAuthToken } from 'pwlabs/auth';
    test('has a session', async ({ request }) => expect(await who(request)).toBe('shopper'));
    test('times out', () => { test.setTimeout(1); return new Promise(() => {}); });
    test('logs in', async ({ asUser }) => { clearAuthToken(); await asUser('shopper'); });`;
  const auth = { login: COOKIE_LOGIN, users: { shopper: USERS.shopper }, defaultUser: 'shopper' };
  const project = createSuite(app, auth, { 'a.spec.ts': spec(body, 'pwlabs/auth') });
  const lost = [
    'untraced logins',
    'hidden steps',
    'API traffic',
    'call interception',
    'test events',
    'fixture context',
  ] as const;
  const { output } = await project.pwlabs(['test', '--trace=on', '--provoke-with=slow-test'], without(...lost));
  for (const name of lost) expect(output.replace(/\n +/g, '\n  ')).toContain(messageFor(name));
  expect(output).toMatch(/✓ .*has a session[\s\S]*✘ .*logs in/);
  // The one login is that of the run's set-up, which no trace sees.
  expect(app.logins).toEqual(['shopper']);
});

test('a burn-in skips a cause whose added time would count against timeouts, and warns of a lost job order', async () => {
  const project = createProject({});
  project.write({ 'a.spec.js': `require('@playwright/test').test('a', () => {});` });
  const args = ['burn-in', '--provoke=slow-network', '--repeat-each=1', '--budget=10m'];
  const { code, stderr } = await project.pwlabs(args, without('extended timeouts', 'job order'));
  expect(stderr).toMatch(/slow-network was skipped for 1 test, since .*Playwright 1\./);
  expect(stderr).toContain(messageFor('job order'));
  expect(code).toBe(0);
});

test('a replay stops where serial groups cannot be seen, and warns where fixtures cannot be injected', async () => {
  const project = createProject({ 'a.spec.js': `require('@playwright/test').test('a', () => console.log('it ran'));` });
  const lost = ['test order', 'fixture injection'] as const;
  const { code, output } = await project.pwlabs(['test', '--provoke-with=order'], without(...lost));
  for (const name of lost) expect(output).toContain(messageFor(name));
  expect([code, output.includes('it ran')]).toEqual([1, false]);
});

test("a suite's own playwright/lib/ folder is not taken for Playwright", async () => {
  const insides = (name: string) =>
    `require(${JSON.stringify(path.join(inject('sandbox'), 'node_modules/pwlabs/dist/playwright/insides', name))})`;
  const project = createProject({
    'playwright/lib/worker/help.js': `
      exports.delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      exports.workerOf = (testInfo) => testInfo.workerIndex;
      exports.inBackground = (work) => new Promise((resolve) => setImmediate(async () => resolve(await work())));`,
    'playwright-core/lib/help.js': 'exports.get = (url) => require("node:http").get(url).on("error", () => {});',
    'a.spec.js': `const { expect, test } = require('@playwright/test');
      const help = require('./playwright/lib/worker/help.js');
      test('its timer keeps the real time', async () => {
        const delay = Promise.resolve().then(() => help.delay(600)).then(() => 'in time');
        const limit = require('node:timers/promises').setTimeout(60_000, 'slowed', { ref: false });
        expect(await ${insides('deadlines.js')}.takeOverDeadlines().stopDuring(Promise.race([delay, limit]))).toBe('in time');
      });
      test('its call is not awaited by the test', async () => {
        expect(await help.inBackground(${insides('calls.js')}.isAwaited)).toBe(false);
      });
      test('its read of workerIndex starts no fixture', ({}, testInfo) => {
        help.workerOf(testInfo);
        expect(${insides('fixture-context.js')}.runningFixture()).toBeUndefined();
      });
      test("its request is the test's", () => void require('./playwright-core/lib/help.js').get(process.env.HANGS));`,
  });
  const server = await startWatchingServer();
  onTestFinished(server.close);
  const { code, stdout } = await project.pwlabs(['test', '--reporter=json'], {
    env: { HANGS: `${server.url}/hang/a` },
  });
  expect([code, JSON.parse(stdout).stats.expected], stdout).toEqual([0, 4]);
  expect(stdout).toContain(`GET ${server.url}/hang/a`);
});
