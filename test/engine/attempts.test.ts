import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { PRELUDE } from './support.js';

/** Drives the built engine as a command would, with no run that the user sees. */
const SCRIPT = `const dist = require('node:path').dirname(require.resolve('pwlabs'));
  const project = require(dist + '/config/load.js').loadProject({ playwrightArgs: [] });
  require(dist + '/run/run-tests.js').withEngine({ project, command: 'test', args: [] }, async (engine) => {
    const { tests } = await engine.list();
    const first = await engine.runBatch({ tests: tests.slice(0, 2), times: 2 });
    const second = await engine.runBatch({ tests: tests.slice(2), cause: 'slow-test' });
    console.log(JSON.stringify({ tests, attempts: [first.attempts, second.attempts] }));
    return 0;
  });`;

test('batches run without a main run, on one set-up, and each attempt has its worker and its place in the order', async () => {
  const project = createProject({
    'script.js': SCRIPT,
    'playwright.config.js': `module.exports = { workers: 1, globalSetup: './up.js' };`,
    'up.js': `module.exports = () => require('node:fs').appendFileSync('.git/log', 'setup');`,
    'a.spec.js': `${PRELUDE} test('fails', () => expect(1).toBe(2)); test('passes', () => {}); test.skip('skips', () => {}); test('last', () => {});`,
  });
  const { stdout, output } = await project.node(['script.js']);
  const { tests, attempts } = JSON.parse(stdout || output);
  const titleOf = ({ key }) => tests.find((each) => each.key === key).titlePath[0];
  const [first, second] = attempts.map((batch) =>
    batch.map((it) => [titleOf(it), it.repeat, it.outcome, it.worker, it.order, it.cause]),
  );

  expect(first).toEqual([
    ['fails', 0, 'failed', 0, 0, undefined],
    ['passes', 0, 'passed', 1, 1, undefined],
    ['fails', 1, 'failed', 2, 2, undefined],
    ['passes', 1, 'passed', 3, 3, undefined],
  ]);
  expect([second[0][2], second[1]]).toEqual(['skipped', ['last', 0, 'passed', 0, 1, 'slow-test']]);
  expect(attempts[0][0].error).toMatchObject({ line: expect.stringContaining('toBe'), at: 'a.spec.js:4' });
  expect(project.read('.git/log')).toBe('setup');
});
