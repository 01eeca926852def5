import { expect, test } from 'vitest';
import { missingSourceMapSetting } from '../../src/profile/frameworks.js';
import { servedApps } from '../../src/profile/served-apps.js';
import { createProject } from '../support/project.js';

const [NEXT, VITE] = ['productionBrowserSourceMaps: true', 'build.sourcemap: true'];

test.for([
  [{ 'package.json': { dependencies: { next: '16' } } }, NEXT],
  [{ 'next.config.ts': 'export default { productionBrowserSourceMaps: false };' }, NEXT],
  [{ 'next.config.js': '// productionBrowserSourceMaps: true\nmodule.exports = {};' }, NEXT],
  [{ 'next.config.mjs': `export default { a: '/*', productionBrowserSourceMaps: !!process.env.E2E, b: '*/' };` }],
  [{ 'vite.config.ts': 'export default { css: { devSourcemap: true } };' }, VITE],
  [{ 'vite.config.ts': `export default { build: { sourcemap: 'hidden' } };` }, VITE],
  [{ 'vite.config.ts': `export default { build: { sourcemap: 'inline' } };` }],
  [{ 'vite.config.ts': '', 'package.json': { scripts: { build: 'vite build --sourcemap' } } }],
  [{ 'vite.config.ts': '', 'package.json': { scripts: { build: 'vite build', api: 'esbuild --sourcemap' } } }, VITE],
  [{ 'vite.config.ts': '', 'package.json': { devDependencies: { vite: '8', vitest: '4' } } }],
  [{ 'package.json': '{ damaged' }],
])('%j lacks %s', ([files, setting]) => {
  const cure = missingSourceMapSetting(createProject(files, { git: false }).dir);
  expect(cure?.split('`')[1]).toBe(setting);
});

test("a web server's command is followed through scripts, folders and workspaces", async () => {
  const project = createProject({
    'package.json': { scripts: { e2e: 'npm run e2e && npm --prefix web run build && npm start -w site' } },
    'web/package.json': { name: 'site', scripts: { dev: 'next', build: 'next build', start: 'next start -p 3000' } },
    'web/next.config.js': '',
    'spa/package.json': { scripts: { start: 'vite --port 1', preview: 'vite preview' } },
    'spa/vite.config.js': '',
  });
  const served = async (cwd: string, ...commands: string[]) =>
    (
      await servedApps(
        commands.map((command) => ({ command, cwd: project.path(cwd) })),
        project.path(cwd),
      )
    ).map(({ framework, mode }) => `${framework.name} ${mode}`);
  expect(await served('.', 'npm run e2e')).toEqual(['Next.js built']);
  expect(await served('.', 'pnpm --filter site dev')).toEqual(['Next.js development']);
  expect(await served('.', 'cd spa && yarn preview')).toEqual(['Vite built']);
  expect(await served('.', 'node api.js')).toEqual([]);
  expect(await served('spa', 'npm start', 'node api.js')).toEqual(['Vite development']);
  expect(await served('spa', 'npx serve dist')).toEqual(['Vite unknown']);
  expect(await served('web', 'node .next/standalone/server.js')).toEqual(['Next.js built']);
  expect(await served('web')).toEqual(['Next.js unknown']);
});
