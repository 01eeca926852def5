import { existsSync, readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { isAlive } from '../../src/shared/system/processes.js';
import { createProject } from '../support/project.js';

/** A run with a web server, whose one test waits for the file that GO names. */
function waitingProject(teardown = '') {
  return createProject({
    'playwright.config.js': `module.exports = {
      timeout: 0,
      globalTeardown: './teardown.js',
      webServer: { command: 'node server.js', wait: { stdout: /up/ }, stdout: 'pipe' },
    };`,
    'server.js': `console.log('up pid', process.pid); setInterval(() => {}, 1000);`,
    'teardown.js': `module.exports = async () => { console.log('tearing down'); ${teardown}; console.log('torn down'); };`,
    'a.spec.js': `require('@playwright/test').test('waits', async () => {
      console.log('pid', process.pid, 'pid', process.ppid, 'scratch', process.env.PWLABS_RUN, 'waiting');
      while (!require('fs').existsSync(process.env.GO ?? '')) await new Promise((done) => setTimeout(done, 50));
    });`,
  });
}

const pidsIn = (output) => [...output.matchAll(/pid (\d+)/g)].map(([, pid]) => Number(pid));

function leftovers(project, output) {
  expect(pidsIn(output)).toHaveLength(3);
  return [
    ...pidsIn(output).filter(isAlive),
    ...readdirSync(project.dir).filter((name) => name.startsWith('.pwlabs')),
    ...[/scratch (\S+)/.exec(output)[1]].filter(existsSync),
  ];
}

test.each([
  ['SIGINT', 'killGroup', 130],
  ['SIGTERM', 'kill', 143],
  ['SIGTERM', 'killGroup', 143],
  ['SIGHUP', 'killGroup', 129],
])('%s by %s runs the teardown, leaves nothing and exits %i', async (signal, how, exitCode) => {
  const project = waitingProject('await new Promise((done) => setTimeout(done, 1500))');
  const run = project.start(['test']);
  await run.waitFor('waiting');
  run[how](signal);
  await run.waitFor('stopping on');
  // A launcher such as npm passes on the signal that the group has already had.
  if (signal !== 'SIGINT') run.kill(signal);
  const { code, output } = await run.done;
  expect(output).toContain('torn down');
  expect(output).toContain('1 interrupted');
  expect(code).toBe(exitCode);
  expect(leftovers(project, output)).toEqual([]);
});

test('a second Ctrl-C ends a teardown that is stuck, and still leaves nothing', async () => {
  const project = waitingProject('await new Promise((done) => setTimeout(done, 50)); for (;;);');
  const run = project.start(['test']);
  await run.waitFor('waiting');
  run.killGroup('SIGINT');
  await run.waitFor('tearing down');
  await setTimeout(600);
  run.killGroup('SIGINT');
  const { code, output } = await run.done;
  expect(code).toBe(130);
  await expect.poll(() => leftovers(project, output)).toEqual([]);
});

test('after kill -9 of pwlabs, Playwright tears down and removes the files itself', async () => {
  const project = waitingProject();
  const run = project.start(['test']);
  await run.waitFor('waiting');
  run.killGroup('SIGKILL');
  const { output } = await run.done;
  expect(output).toContain('torn down');
  await expect.poll(() => leftovers(project, output)).toEqual([]);
});

test('the files of a run that was killed whole are swept by the next', async () => {
  const project = waitingProject();
  const run = project.start(['test']);
  const output = await run.waitFor('waiting');
  run.kill('SIGSTOP');
  for (const pid of [...pidsIn(output), run.pid]) process.kill(pid, 'SIGKILL');
  await run.done;
  expect(leftovers(project, output)).toContain('.pwlabs-run-0.config.js');

  expect((await project.pwlabs(['test', '--list'])).code).toBe(0);
  expect(leftovers(project, output)).toEqual([]);
});

test('two runs at once in one folder do not disturb each other', async () => {
  const project = waitingProject();
  const [first, second] = ['go-1', 'go-2'].map((name) =>
    project.start(['test', `--output=test-results/${name}`], { env: { GO: project.path(name) } }),
  );
  await Promise.all([first.waitFor('waiting'), second.waitFor('waiting')]);
  project.write({ 'go-1': '' });
  expect((await first.done).code).toBe(0);
  expect(readdirSync(project.dir).filter((name) => name.startsWith('.pwlabs'))).toHaveLength(2);
  project.write({ 'go-2': '' });
  const { code, output } = await second.done;
  expect(code).toBe(0);
  expect(leftovers(project, output)).toEqual([]);
});
