import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { isAlive } from '../../src/shared/system/processes.js';
import { createProject } from '../support/project.js';

/** A project in which each Node process that pwlabs starts notes its id, and the GREETING that it began with. */
function watched(config: string) {
  const project = createProject({
    'pwlabs.config.js': `const { existsSync } = require('node:fs');
      // Waits for the first process, which therefore was started before the config was read.
      for (const end = Date.now() + 60_000; !existsSync('started') && Date.now() < end; );
      console.log('ahead:', existsSync('started'));
      ${config}`,
    'spy.js': `if (!process.send && /playwright/.test(process.argv[1]))
      require('node:fs').appendFileSync('started', process.pid + ' ' + process.env.GREETING + '\\n');`,
    '.env': 'GREETING=hello',
    'playwright.config.js': `if (!process.send) console.log('runner', process.pid, process.argv.slice(1, 3).join(' '));`,
    'a.spec.js': `require('@playwright/test').test('passes', () => {});`,
  });
  const options = { env: { NODE_OPTIONS: `--require "${project.path('spy.js')}"` } };
  const started = () =>
    project
      .read('started')
      .trim()
      .split('\n')
      .map((line) => line.split(' '));
  return { project, options, started };
}

describe.runIf(availableParallelism() > 1)('a Playwright that is started before the config is read', () => {
  test('runs the tests, and sees an ordinary command line', async () => {
    const { project, options, started } = watched('');
    const { code, stdout } = await project.pwlabs(['test'], options);
    expect({ code, started: started().length }).toEqual({ code: 0, started: 1 });
    expect(stdout).toMatch(new RegExp(`ahead: true\\nrunner ${started()[0][0]} .*test.cli\\.js test\\n`));
  });

  test('gives way to a new one where the config changes the environment', async () => {
    const { project, options, started } = watched(`module.exports = { envFiles: ['.env'] };`);
    const { code, stdout } = await project.pwlabs(['test'], options);
    const [[first], [second, greeting]] = started();
    expect({ code, greeting, isLeft: isAlive(Number(first)) }).toEqual({ code: 0, greeting: 'hello', isLeft: false });
    expect(stdout).toContain(`runner ${second} `);
  });

  test.each([
    ['the config is not valid', 'module.exports = { nonsense: 1 };', 2],
    ['pwlabs is killed', `process.kill(process.pid, 'SIGKILL');`, null],
  ])('ends without running anything when %s', async (_, config, exitCode) => {
    const { project, options, started } = watched(config);
    expect(await project.pwlabs(['test'], options)).toMatchObject({ code: exitCode, stdout: 'ahead: true\n' });
    await expect.poll(() => isAlive(Number(started()[0][0]))).toBe(false);
  });
});
