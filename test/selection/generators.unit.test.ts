import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { edit, selectByConfig, spec } from './support.js';

const generated = (feature: string) => `// Generated from: features/${feature}.feature\n${spec()}`;
const FILES = {
  '.gitignore': 'out',
  'generator.js': `exports.generate = () => 'out'; exports.project = ({ name }) => ({ name, testDir: 'out' });`,
  'places.ts': `export const STEPS = 'steps';`,
  'features/cart.feature': 'Feature: cart',
  'features/login.feature': 'Feature: login',
  'steps/cart.ts': `import { price } from '../pages/cart'; globalThis.step = () => price();`,
  'pages/cart.ts': 'export const price = () => 1;',
  'out/cart.spec.js': generated('cart'),
  'out/login.spec.js': generated('login'),
  'tests/plain.spec.ts': spec(),
  'src/app.ts': 'run(1);',
};
const configWith = (project: string) => ({
  'playwright.config.ts': `import path from 'node:path'; import { generate, project } from './generator'; import { STEPS } from './places';
    import { defineConfig } from '@playwright/test';
    export default defineConfig({ projects: [{ name: 'plain', testDir: 'tests' }, ${project}], webServer: { command: 'true', cwd: path.resolve('src') } });`,
});

async function pickedAfter(project, edits) {
  edit(project, edits);
  const { picked } = await selectByConfig(project);
  project.git('stash', '--include-untracked');
  return picked;
}

test('the files that a config hands to a generator select the generated specs, and so does what they import', async () => {
  const project = createProject({
    ...FILES,
    ...configWith(`{ testDir: generate({ features: 'features/*.feature', steps: ['steps/**/*.{ts,js}'] }) }`),
  });
  const both = ['cart', 'login'];
  expect(await pickedAfter(project, { 'steps/cart.ts': ['price()', '-price()'] })).toEqual(both);
  expect(await pickedAfter(project, { 'steps/cart.ts': null })).toEqual(both);
  expect(await pickedAfter(project, { 'steps/more/new.js': 'step();' })).toEqual(both);
  expect(await pickedAfter(project, { 'pages/cart.ts': ['1', '2'] })).toEqual(both);
  expect(await pickedAfter(project, { 'features/login.feature': 'Feature: log in' })).toEqual(['login']);
  expect(await pickedAfter(project, { 'src/app.ts': 'run(2);' })).toEqual([]);
});

test.for([
  `{ testDir: generate({ steps: path.join(__dirname, STEPS) }) }`,
  `project({ name: 'made', steps: 'steps' })`,
])('a folder is named in %s', async (given) => {
  const project = createProject({ ...FILES, ...configWith(given) });
  expect(await pickedAfter(project, { 'pages/cart.ts': ['1', '2'] })).toEqual(['cart', 'login']);
});
