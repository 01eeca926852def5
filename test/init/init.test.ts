import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../config/load-config.js';
import { cleanEnv, createProject, startProcess } from '../support/project.js';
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
    '/.auth\nnode_modules/\ntest-results/\nplaywright-report/\nblob-report/\nburn-in.html\n.pwlabs-run-*\n.pwlabs/profile.part-*\n',
  );

  await project.pwlabs(['init', '--force']);
  expect([project.exists('pwlabs.config.ts'), project.exists('pwlabs.config.yaml')]).toEqual([true, false]);
  expect(project.read('.gitignore')).toBe(ignores);
});

const commandsOf = (job) => job.steps.flatMap((step) => step.run ?? []).join('\n');

test("the workflow goes to the repository's root, and fits the package's folder, manager and browsers", async () => {
  const project = createProject({
    'pnpm-lock.yaml': '',
    "it's $&/package.json": {},
    "it's $&/pwlabs.config.json": { burnIn: { baseBranch: 'origin/trunk' } },
    "it's $&/playwright.config.ts": `import { defineConfig, devices } from '@playwright/test';
      export default defineConfig({ projects: [{ use: devices['iPhone 13'] }, { use: { channel: 'msedge' } }, { use: { browserName: 'webkit' } }] });`,
  });
  await project.pwlabs(['init', '--ci', 'github'], { cwd: "it's $&" });
  const { on, defaults, jobs } = parse(project.read('.github/workflows/burn-in.yml'));
  expect(Object.keys(on)).toEqual(expect.arrayContaining(['pull_request', 'merge_group', 'schedule']));
  expect([on.push, jobs.record.if]).toEqual([{ branches: ['trunk'] }, expect.stringContaining("== 'push'")]);
  expect(commandsOf(jobs.test)).toMatch(/\nexec \S*pwlabs test --affected --shard/);
  expect([jobs.test.needs, jobs.gate.needs]).toEqual(['profile', 'test']);
  expect(defaults.run['working-directory']).toBe("it's $&");
  expect(commandsOf(jobs['burn-in'])).toMatch(
    /pnpm install.*\nnpx playwright install --with-deps webkit msedge\nexec \S*pwlabs burn-in --provoke --shard/,
  );
  expect(commandsOf(jobs.report)).toContain('pwlabs slack send blob-report');
  for (const job of [jobs.record, jobs.test, jobs['burn-in']]) {
    expect(job.steps.at(-1)).toEqual({ if: '${{ always() }}', run: expect.stringMatching(/pwlabs down$/) });
  }
  // A cache is found only by the path that it was saved with.
  const caches = Object.values(jobs).flatMap(({ steps }) =>
    steps.filter(({ uses }) => uses?.startsWith('actions/cache')),
  );
  expect(caches.map((step) => step.with.path)).toEqual(Array(4).fill("it's $&/.pwlabs/profile.json"));
});

test.each([
  [{ 'yarn.lock': '# yarn lockfile v1' }, /yarn install --frozen-lockfile\nnpx playwright/],
  [
    { 'yarn.lock': '__metadata:', '.pnp.cjs': '' },
    /yarn install --immutable\nyarn playwright.*\nexec env .*yarn bin pwlabs/,
  ],
  [{ 'bun.lock': '' }, /bun install --frozen-lockfile/],
  [{ 'playwright.config.js': 'throw 1' }, /npm install\nnpx playwright install --with-deps\n/],
])('the workflow fits %j', async (files, commands) => {
  const project = createProject(files);
  await project.pwlabs(['init', '--ci', 'github']);
  expect(commandsOf(parse(project.read('.github/workflows/burn-in.yml')).jobs['burn-in'])).toMatch(commands);
});

test('a Compose file goes into the config, and gives the GitLab pipeline an engine', async () => {
  const project = createProject({ 'docker-compose.yml': '', 'docker-compose.override.yml': '' });
  expect((await project.pwlabs(['init', '--ci', 'gitlab'])).stderr).toContain('each run will start docker-compose.yml');
  const { config } = await loadConfig({ 'pwlabs.config.ts': project.read('pwlabs.config.ts') });
  expect(config.compose).toEqual({ file: ['docker-compose.yml', 'docker-compose.override.yml'] });
  expect(parse(project.read('.gitlab-ci.yml'))).toMatchObject({
    '.pwlabs': { services: ['docker:dind'] },
    'burn-in': { after_script: ['cd ./.', expect.stringMatching(/pwlabs down$/)] },
  });
});

test("GitLab's pipeline never replaces one that is there, and its commands give one page", async () => {
  const project = createProject({ '.gitlab-ci.yml': 'mine: {}', 'playwright.config.js': 'module.exports = {};' });
  expect((await project.pwlabs(['init', '--ci', 'gitlab', '--force'])).stderr).toContain(
    'include: [{ local: .gitlab/burn-in.yml }]',
  );
  expect(project.read('.gitlab-ci.yml')).toBe('mine: {}');
  const jobs = parse(project.read('.gitlab/burn-in.yml'));
  expect(jobs['.pwlabs'].services).toBeUndefined();

  // The tag spares the runs under each cause, which take half a minute.
  project.write({ 'a.spec.js': `require('@playwright/test').test('a', { tag: '@no-provoke' }, () => {});` });
  project.git('remote', 'add', 'origin', project.dir);
  const variables = { CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'main', CI_NODE_INDEX: '1', CI_NODE_TOTAL: '1' };
  const script = [
    ...jobs['affected-tests'].script.slice(1),
    ...jobs['burn-in'].script.slice(1),
    ...jobs['burn-in-report'].script,
  ].join('\n');
  const { code, output } = await startProcess('bash', ['-ec', script], {
    cwd: project.dir,
    env: { ...cleanEnv(), ...variables },
  }).done;
  expect(code, output).toBe(0);
  expect(output).toMatch(/--affected compares with origin\/main[\s\S]*1 passed[\s\S]*burn-in compares/);
  expect(jobs['burn-in-record'].rules).toEqual([{ if: '$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH' }]);
  expect(project.read('burn-in.html')).toContain('<title>Burn-in passed</title>');
});

test('in a Vite project, init shows its dev server, and init and doctor name the setting that a build lacks', async () => {
  const project = createProject({
    'package.json': { scripts: { dev: 'vite', preview: 'vite preview' } },
    'vite.config.js': 'throw new Error("never run");',
  });
  expect((await project.pwlabs(['init'])).stderr).toContain('Set `build.sourcemap: true` in vite.config.js');
  expect(project.read('playwright.config.ts')).toContain("{ command: 'npm run dev', url: 'http://localhost:5173' }");

  const serve = (command: string) => ({
    'playwright.config.ts': `export default { webServer: { command: ${command} } };`,
  });
  project.write(serve(`'npm run dev'`));
  expect((await project.pwlabs(['init'])).stderr).not.toContain('sourcemap');
  project.write(serve(`process.env.CI ? 'npm run preview' : 'npm run dev'`));
  const env = { DOCKER_HOST: `unix://${project.path('none.sock')}` };
  expect((await project.pwlabs(['doctor'], { env })).stderr).toMatch(
    /^warn +source maps .*uses a Vite build.*build\.sourcemap/m,
  );
});
