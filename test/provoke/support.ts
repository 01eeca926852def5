import { readFileSync } from 'node:fs';
import path from 'node:path';
import { freePort } from '../../scripts/shop.mjs';
import { LAUNCH_OPTIONS } from '../support/parts.js';
import { createProject, type Files } from '../support/project.js';

export const TEST = `const { expect, test } = require('@playwright/test');`;

/** Files of the collection, by their names. */
export function fromCollection(...files: string[]): Files {
  const read = (file) => readFileSync(path.join(import.meta.dirname, 'collection', file), 'utf8');
  return Object.fromEntries(files.map((file) => [file, read(file)]));
}

/** The collection's app, committed, with `files` on top as a change. `config` adds to its Playwright config. */
export async function appWith(files: Files, config = '') {
  const app = fromCollection('server.js', 'pages.js', 'playwright.config.js');
  const project = createProject({
    ...app,
    'playwright.config.js': `${app['playwright.config.js']}\nObject.assign(module.exports, { ${config} });`,
  });
  project.write(files);
  const env = { PORT: String(await freePort()), LAUNCH_OPTIONS };
  const pwlabs = (args: string[], more = {}) => project.pwlabs(args, { env: { ...env, ...more } });
  return {
    ...project,
    env,
    pwlabs,
    /** Runs `pwlabs test --provoke-with`, and gives the titles of the tests that failed and that passed. */
    async replay(cause: string, ...args: string[]) {
      const { stdout, output } = await pwlabs(['test', `--provoke-with=${cause}`, '--reporter=list', ...args]);
      const titles = (mark) =>
        [...stdout.matchAll(new RegExp(`${mark} .* › (.*) \\(.*\\)$`, 'gm'))].map(([, title]) => title);
      return { failed: titles('✘'), passed: titles('✓'), output };
    },
    /** Runs a burn-in of one repeat, and gives each fragile test's cause and replay by its title. */
    async burnIn(args: string[], more = {}) {
      const result = await pwlabs(['burn-in', '--json', '--repeat-each=1', ...args], more);
      if (!result.stdout) throw new Error(result.output);
      const { tests } = JSON.parse(result.stdout);
      const fragile = Object.fromEntries(tests.flatMap(({ title, fragile }) => (fragile ? [[title, fragile]] : [])));
      return { ...result, tests, fragile };
    },
  };
}
