import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../config/load-config.js';
import { createProject } from '../support/project.js';
import { typeCheck } from '../support/types.js';

test.each(['ts', 'json'])('init --format %s, then test, is green in an empty folder', async (format) => {
  const project = createProject({}, { git: false });
  project.write({ '.gitignore': null, 'package.json': null });
  const init = await project.pwlabs(['init', '--format', format]);
  expect(init.stderr).toMatch(/next, run: npx pwlabs test\n$/);
  expect(project.exists(`pwlabs.config.${format}`)).toBe(true);
  const { code, output } = await project.pwlabs(['test']);
  expect(output).toContain('1 passed');
  expect(code).toBe(0);
});

test('the JSON config names the schema where it is installed', async () => {
  const project = createProject({});
  await project.pwlabs(['init', '--format', 'json']);
  expect(project.json(project.json('pwlabs.config.json').$schema).properties).toHaveProperty('burnIn');
  expect(project.json('pwlabs.config.json').burnIn.provoke).toBe(true);
});

test('all that the config shows in comments is valid, and the files type-check', async () => {
  const project = createProject({});
  await project.pwlabs(['init']);
  const config = project.read('pwlabs.config.ts').replace(/^ {2}\/\/ (?![A-Z`])/gm, '');
  const loaded = await loadConfig({ 'pwlabs.config.ts': config });
  expect(Object.keys(loaded.config ?? {}), loaded.error).toEqual(expect.arrayContaining(['auth', 'slack']));
  const files = ['playwright.config.ts', 'tests/fixtures.ts', 'tests/example.spec.ts'];
  const written = Object.fromEntries(files.map((file) => [file, project.read(file)]));
  expect(await typeCheck({ ...written, 'pwlabs.config.ts': config })).toBe('');
});

test('a suite in a subfolder is pointed at, and gets no example', async () => {
  const project = createProject({
    'e2e/playwright.config.js': 'module.exports = {};',
    'e2e/a.spec.js': `require('@playwright/test').test('mine', () => {});`,
    'unit.spec.js': 'throw new Error("not for Playwright");',
  });
  await project.pwlabs(['init']);
  expect(project.git('status', '--short')).toBe('M .gitignore\n?? pwlabs.config.ts');
  expect((await project.pwlabs(['test', '--list'])).stdout).toContain('Total: 1 test');
});

test('nothing is overwritten without --force, and ignores are added once', async () => {
  const project = createProject({
    'pwlabs.config.yaml': '# mine',
    'tests/fixtures.ts': '// mine',
    '.gitignore': '/.auth',
  });
  expect((await project.pwlabs(['init'])).stderr).toContain('kept pwlabs.config.yaml');
  expect([project.exists('pwlabs.config.ts'), project.read('tests/fixtures.ts')]).toEqual([false, '// mine']);
  const ignores = project.read('.gitignore');
  expect(ignores).toBe(
    '/.auth\nnode_modules/\ntest-results/\nplaywright-report/\nblob-report/\n.pwlabs-run-*\n.pwlabs/profile.part-*\n',
  );

  await project.pwlabs(['init', '--force']);
  expect([project.exists('pwlabs.config.ts'), project.exists('pwlabs.config.yaml')]).toEqual([true, false]);
  expect(project.read('.gitignore')).toBe(ignores);
});

test("the workflow goes to the repository's root, and fits the package's folder and manager", async () => {
  const project = createProject({ 'pnpm-lock.yaml': '', "it's $&/package.json": {} });
  await project.pwlabs(['init', '--ci', 'github'], { cwd: "it's $&" });
  const { defaults, jobs } = parse(project.read('.github/workflows/burn-in.yml'));
  expect(defaults.run['working-directory']).toBe("it's $&");
  const commands = (job) => job.steps.flatMap((step) => step.run ?? []).join('\n');
  expect(commands(jobs['burn-in'])).toMatch(/pnpm install[\s\S]*pwlabs burn-in --provoke --shard/);
  expect(commands(jobs.report)).toContain('pwlabs slack send blob-report');
});
