import { expect, test } from 'vitest';
import { selectAfter, spec } from './support.js';

const FILES = {
  'package.json': { scripts: { dev: 'vite --port 3000', site: 'cd site && next build && next start' } },
  'vite.config.ts': `import { base } from './build/base'; export default { base, build: { input: 'src/*.js' } };`,
  'build/base.ts': `export const base = '/';`,
  'eslint.config.js': 'export default [];',
  'index.html': '<script type="module" src="/src/main.js"></script>',
  'src/main.js': 'start();',
  'site/next.config.mjs': 'export default {};',
  'tests/a.spec.ts': spec(),
  'tests/b.spec.ts': spec(),
};

const select = (command: string, edits) =>
  selectAfter(FILES, edits, { playwright: { testDir: 'tests', webServer: { command } } });

test.each([
  ['its config', 'npm run dev', { 'vite.config.ts': ['{ base,', '{'] }],
  ['what its config imports', 'npx vite', { 'build/base.ts': ['/', '/shop/'] }],
  ['a config that it did not have', 'npx astro dev', { 'astro.config.mjs': 'export default { base: 1 };' }],
  ['the page of its folder', 'node node_modules/vite/bin/vite.js', { 'index.html': ['main', 'other'] }],
  ['its config in another folder', 'npm run site', { 'site/next.config.mjs': ['{}', '{ basePath: "/a" }'] }],
])('a change to %s selects every spec of a web server', async (_, command, edits) => {
  expect(await select(command, edits)).toMatchObject({ picked: ['a', 'b'], untraced: [] });
});

test.each([
  ['the app behind the config', { 'src/main.js': ['start', 'stop'] }],
  ["another tool's config", { 'eslint.config.js': ['[]', '[{}]'] }],
])('%s stays untraced', async (_, edits) => {
  expect(await select('npm run dev', edits)).toMatchObject({ picked: [], untraced: Object.keys(edits) });
});
