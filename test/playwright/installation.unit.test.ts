import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkout } from '../../scripts/sandbox.mjs';
import { CAPABILITIES } from '../../src/playwright/insides/capabilities.js';
import { ENTRY_VARIABLE, packageOf } from '../../src/playwright/insides/installation.js';
import { createProject } from '../support/project.js';

test("a file's package is known by its real folder, as pnpm links it, from a path or a URL", () => {
  const [test, runner, core] = ['@playwright/test', 'playwright', 'playwright-core'].map(
    (name, index) => `node_modules/.pnpm/${index}/node_modules/${name}`,
  );
  const project = createProject(
    { [`${test}/index.js`]: '', [`${runner}/package.json`]: {}, [`${core}/package.json`]: {} },
    { name: 'é and space', git: false },
  );
  mkdirSync(project.path('node_modules/@playwright'));
  symlinkSync(project.path(test), project.path('node_modules/@playwright/test'));
  symlinkSync(project.path(runner), project.path(`${test}/../../playwright`));
  symlinkSync(project.path(core), project.path(`${runner}/../playwright-core`));
  vi.stubEnv(ENTRY_VARIABLE, createRequire(project.path('a.js')).resolve('@playwright/test'));
  onTestFinished(() => void vi.unstubAllEnvs());

  const expected = {
    [`${test}/index.mjs`]: '@playwright/test',
    [`${runner}/lib/worker/main.js`]: 'playwright',
    [`${core}/any/folder.js`]: 'playwright-core',
    [`${runner}-extra/lib/index.js`]: undefined,
    'playwright/lib/worker/help.js': undefined,
    'pwlabs/dist/help.js': undefined,
  };
  for (const [file, name] of Object.entries(expected)) {
    const absolute = project.path(file);
    expect([packageOf(absolute), packageOf(pathToFileURL(absolute).href)], file).toEqual([name, name]);
  }
  expect([packageOf('node:internal/timers'), packageOf('')]).toEqual([undefined, undefined]);
});

test('the manual lists each capability with the options that need it', () => {
  const rows = readFileSync(path.join(checkout, 'docs/cli.md'), 'utf8').replace(/ +/g, ' ').replaceAll('`', '');
  for (const [name, { neededBy }] of Object.entries(CAPABILITIES)) {
    expect(rows).toContain(`| ${name} | ${neededBy.join(', ')} |`);
  }
});
