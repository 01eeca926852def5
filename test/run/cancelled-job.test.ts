import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, inject, test } from 'vitest';
import { parse } from 'yaml';
import { isAlive } from '../../src/shared/system/processes.js';
import { containerProject, shell } from '../containers/support.js';
import { hasDocker } from '../support/parts.js';
import { cleanEnv, startProcess } from '../support/project.js';

/** Runs a script as a CI step's shell does, until its one test is waiting for the file `go`. */
async function step(script: string | ((project) => Promise<string>), { env = { CI: 'true' }, teardown = '' } = {}) {
  const project = containerProject(
    {
      'package.json': { scripts: { e2e: 'npx --no pwlabs test' } },
      'pwlabs.config.json': { containers: { box: shell('sleep 600') } },
      'playwright.config.js': `module.exports = { timeout: 0, globalTeardown: './teardown.js' };`,
      'teardown.js': `module.exports = () => { console.log('tearing down'); ${teardown} };`,
      'a.spec.js': `require('@playwright/test').test('waits', async () => {
        console.log('pids', process.pid, process.ppid, 'waiting');
        while (!require('fs').existsSync('go')) await new Promise((done) => setTimeout(done, 50));
      });`,
    },
    { git: true },
  );
  const PATH = `${path.join(inject('sandbox'), 'node_modules/.bin')}:${process.env.PATH}`;
  const text = typeof script === 'string' ? `${script}; true` : await script(project);
  const run = startProcess('bash', ['-c', text], { cwd: project.dir, env: { ...cleanEnv(), PATH, ...env } });
  const pids = /pids (\d+) (\d+)/
    .exec(await run.waitFor(/\d waiting/))
    .slice(1)
    .map(Number);
  return { project, run, left: () => [...project.resources(), ...pids.filter(isAlive)] };
}

describe.runIf(hasDocker())('a cancelled job', () => {
  test('stops a run below `npm run` and `npx` as SIGTERM does, when only the shell is told', async () => {
    const { project, run, left } = await step('npm run e2e');
    run.kill('SIGTERM');
    expect((await run.done).output).toMatch(/counts as cancelled[\s\S]*stopping on SIGTERM/);
    expect(project.resources()).toEqual([]);
    await expect.poll(left).toEqual([]);
  });

  test('does not wait for a teardown that is stuck', async () => {
    const { run, left } = await step('pwlabs test', { teardown: 'for (;;);' });
    run.kill('SIGKILL');
    await run.done;
    await expect.poll(left).toEqual([]);
  });

  test("reaches pwlabs from the workflow's step, and its second signal hurries it", async () => {
    const fromWorkflow = async (project) => {
      await project.pwlabs(['init', '--ci', 'github']);
      const { steps } = parse(project.read('.github/workflows/burn-in.yml')).jobs.record;
      return steps.find(({ run }) => run?.includes('--record')).run;
    };
    const { run, left } = await step(fromWorkflow, { teardown: 'for (;;);' });
    run.kill('SIGINT');
    await run.waitFor('tearing down');
    await setTimeout(600);
    run.kill('SIGTERM');
    expect(await run.done).toMatchObject({ code: 130 });
    await expect.poll(left).toEqual([]);
  });

  test('is not what a run under nohup is, outside CI', async () => {
    const { project, run } = await step('nohup pwlabs test', { env: {} });
    run.kill('SIGKILL');
    await setTimeout(1000);
    project.write({ go: '' });
    expect((await run.done).output).toContain('1 passed');
  });
});
