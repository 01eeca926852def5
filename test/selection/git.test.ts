import { execSync } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { checkBurnIn } from '../../src/burn-in/doctor.js';
import { findBase } from '../../src/selection/changes/base.js';
import { readDiff } from '../../src/selection/changes/diff.js';
import { dryRun, spec } from '../burn-in/support.js';
import { cleanEnv, createProject } from '../support/project.js';
import { selectIn } from './support.js';

const EDITED = spec('', '1;');

describe('the diff', () => {
  test('runs from the merge base, and holds every kind of change, with any characters in a name', async () => {
    const names = ['committed', 'staged', 'unstaged', 'moved', 'deleted', 'on-main', 'touched'];
    const project = createProject(Object.fromEntries(names.map((name) => [`${name}.spec.ts`, spec(`// ${name}`)])));
    const mergeBase = project.git('rev-parse', 'HEAD');
    project.commit({ 'on-main.spec.ts': EDITED });
    project.git('checkout', '--quiet', '-b', 'work', mergeBase);
    project.commit({ 'committed.spec.ts': EDITED });
    project.write({ 'staged.spec.ts': EDITED });
    project.git('add', '--all');
    project.git('mv', 'moved.spec.ts', 'renamed.spec.ts');
    const odd = 'ünï "q" $(x)\t\n[1].spec.ts';
    project.write({
      'unstaged.spec.ts': EDITED,
      'deleted.spec.ts': null,
      [odd]: spec(),
      'touched.spec.ts': spec('// touched'),
    });
    project.write({
      '.pwlabs/x.json': '{}',
      '.auth/local/a.json': '{}',
      '.pwlabs-run-7.config.ts': '',
      'out.json': '{}',
      'playwright-report/index.html': '',
    });

    const result = await dryRun(project, ['--report', 'out.json']);
    const selected = [...['committed', 'renamed', 'staged', 'unstaged'].map((name) => `${name}.spec.ts`), odd];
    expect(result).toMatchObject({ version: 1, base: 'main', mergeBase, affected: 5, untraced: [], code: 0 });
    expect(result.changed).toEqual([...selected, 'deleted.spec.ts', 'moved.spec.ts'].sort());
    expect(result.selected).toEqual(selected.map((file) => ({ file, why: [file] })));
  });

  test('works from a package of a monorepo, and in a worktree, with paths from the root', async () => {
    const project = createProject({
      '.gitignore': 'tree',
      'shared/v.ts': 'export const v = 1;',
      'apps/web/playwright.config.ts': `export default { testDir: 'e2e' };`,
      'apps/web/e2e/a.spec.ts': spec(`import { v } from '../../../shared/v';`, 'v;'),
    });
    project.git('worktree', 'add', '--quiet', '-b', 'work', 'tree');
    project.write({ 'tree/shared/v.ts': 'export const v = 2;', 'tree/README.md': '.' });
    expect(await dryRun(project, [], { cwd: 'tree/apps/web' })).toMatchObject({
      skipped: [{ file: 'README.md', why: 'matches **/*.md' }],
      selected: [{ file: 'apps/web/e2e/a.spec.ts', why: ['shared/v.ts', 'apps/web/e2e/a.spec.ts'] }],
    });
  });

  test('takes a changed submodule for a change to each file in it', async () => {
    const inner = createProject({ 'v.ts': 'export const v = 1;' });
    const project = createProject({ 'a.spec.ts': spec(`import { v } from './kit/v';`, 'v;'), 'b.spec.ts': spec() });
    project.git('-c', 'protocol.file.allow=always', 'submodule', '--quiet', 'add', inner.dir, 'kit');
    project.commit();
    project.write({ 'kit/v.ts': 'export const v = 2;' });
    expect(await selectIn(project, { playwright: {} })).toMatchObject({
      changed: ['kit'],
      untraced: [],
      picked: ['a'],
    });
  });

  test('is right in a git hook, which sets GIT_DIR', async () => {
    const project = createProject({ 'e2e/playwright.config.ts': 'export default {};', 'e2e/a.spec.ts': spec() });
    project.write({ 'e2e/a.spec.ts': EDITED });
    for (const GIT_DIR of ['.git', project.path('.git')]) {
      const env = { GIT_DIR, GIT_INDEX_FILE: '.git/index' };
      expect(await dryRun(project, ['-c', 'e2e'], { env })).toMatchObject({
        changed: ['e2e/a.spec.ts'],
        picked: ['a'],
      });
    }
  });

  test('takes no file that a sparse checkout leaves out for a deleted one', async () => {
    const project = createProject({ 'in/a.spec.ts': spec(), 'out/b.spec.ts': spec(), 'out/c.spec.ts': spec() });
    project.git('checkout', '--quiet', '-b', 'work');
    project.commit({ 'in/a.spec.ts': EDITED, 'out/b.spec.ts': EDITED });
    project.git('sparse-checkout', 'set', '--sparse-index', 'in');
    expect(await dryRun(project)).toMatchObject({
      picked: ['a'],
      skipped: [],
      untraced: ['out/b.spec.ts'],
      stderr: expect.stringContaining('1 changed file is outside this sparse checkout'),
    });
  });

  test('costs a blobless clone one fetch', async () => {
    const specs = (body: string) =>
      Object.fromEntries(
        [...'abcde'].map((name) => [`${name}.spec.ts`, `${spec(`// ${name}`, body)} test('same', () => {});`]),
      );
    const project = createProject(specs(''));
    project.git('config', 'uploadpack.allowFilter', 'true');
    project.git('checkout', '--quiet', '-b', 'work');
    project.commit(specs('1;'));
    project.git('clone', '--quiet', '--filter=blob:none', pathToFileURL(project.dir).href, 'clone');
    const { picked } = await dryRun(project, ['--base-branch=main'], {
      cwd: 'clone',
      env: { GIT_TRACE: project.path('trace') },
    });
    expect(picked).toEqual([...'abcde'].map((name) => `${name}: works`));
    expect(project.read('trace').match(/built-in: git fetch/g)).toHaveLength(1);
  });
});

describe('in CI', () => {
  /** `release` is at the first commit, and main and HEAD at the third. */
  function history() {
    const project = createProject({ '.gitignore': 'event.json' });
    const commits = [
      project.git('rev-parse', 'HEAD'),
      project.commit({ 'a.spec.ts': spec() }),
      project.commit({ 'b.spec.ts': spec() }),
    ];
    project.git('update-ref', 'refs/remotes/origin/release', commits[0]);
    const after = (GITHUB_EVENT_NAME: string, event: object) => {
      project.write({ 'event.json': event });
      return { CI: 'true', GITHUB_EVENT_NAME, GITHUB_EVENT_PATH: project.path('event.json') };
    };
    async function select(env, baseBranch?: string) {
      const clean = { ...cleanEnv(), ...env };
      for (const name of Object.keys({ ...process.env, ...clean })) vi.stubEnv(name, clean[name]);
      const { dir } = project;
      const diff = await readDiff({ dir, config: {} }, { dir, baseBranch, outputs: [] }).finally(vi.unstubAllEnvs);
      const changed = diff.changes.map(({ file }) => path.basename(file, '.spec.ts'));
      return { base: diff.base.base, changed, warnings: diff.warnings };
    }
    return { commits, after, select };
  }

  const { commits, after, select } = history();

  test.each([
    ['CHANGE_TARGET', 'release'],
    ['SYSTEM_PULLREQUEST_TARGETBRANCH', 'refs/heads/release'],
    ['BITBUCKET_PR_DESTINATION_BRANCH', 'release'],
    ['BUILDKITE_PULL_REQUEST_BASE_BRANCH', 'release'],
  ])('%s names the base', async (name, value) => {
    expect(await select({ [name]: value })).toMatchObject({ base: 'origin/release', changed: ['a', 'b'] });
  });

  test("GitHub's merge queue names the base's commit, or else its branch", async () => {
    const queued = (base_sha: string) =>
      after('merge_group', { merge_group: { base_sha, base_ref: 'refs/heads/release' } });
    expect((await select(queued(commits[1]))).changed).toEqual(['b']);
    expect((await select(queued('f'.repeat(40)))).changed).toEqual(['a', 'b']);
  });

  test('a push to the base is compared with the commit before it, or says that nothing was compared', async () => {
    const pushed = (before: string, ref = 'refs/heads/main') => after('push', { ref, before });
    expect((await select(pushed(commits[1]), 'main')).changed).toEqual(['b']);
    expect((await select({ CI_COMMIT_BRANCH: 'main', CI_COMMIT_BEFORE_SHA: commits[0] })).changed).toEqual(['a', 'b']);
    const nothing = { changed: [], warnings: [expect.stringContaining('nothing was compared')] };
    expect(await select(pushed('0'.repeat(40)))).toMatchObject(nothing);
    expect(await select(pushed(commits[0], 'refs/heads/other'))).toMatchObject(nothing);
  });
});

describe('the base', () => {
  test("is the one given, else the CI's target, else origin/HEAD, else main or master", async () => {
    const project = createProject({});
    const first = project.git('rev-parse', 'HEAD');
    project.git('tag', '--annotate', '--message', 'first', 'v1');
    project.commit();
    const baseOf = async (given?: string, env = {}) => {
      for (const name of ['GITHUB_BASE_REF', 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME']) vi.stubEnv(name, env[name]);
      return findBase(project.dir, given).finally(vi.unstubAllEnvs);
    };
    for (const revision of ['v1', 'HEAD~1', first.slice(0, 8)]) expect((await baseOf(revision)).mergeBase).toBe(first);

    project.git('branch', '--move', 'master');
    expect((await baseOf()).base).toBe('master');
    for (const name of ['main', 'trunk', 'release']) project.git('update-ref', `refs/remotes/origin/${name}`, first);
    expect((await baseOf('main')).base).toBe('origin/main');
    project.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/trunk');
    expect((await baseOf()).base).toBe('origin/trunk');
    expect((await baseOf(undefined, { GITHUB_BASE_REF: 'release' })).base).toBe('origin/release');
    expect((await baseOf(undefined, { CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'release' })).base).toBe('origin/release');
    expect((await baseOf('v1', { GITHUB_BASE_REF: 'release' })).base).toBe('v1');
  });

  test.each([
    ['a shallow clone of one branch', ['--depth=1'], 'is not in this shallow clone'],
    ['a shallow clone of all branches', ['--depth=1', '--no-single-branch'], 'this is a shallow clone'],
    ['a clone of one branch', ['--single-branch'], 'is not in this repository'],
  ])('that %s lacks is an error, with a command that fixes it', async (_, options, message) => {
    const project = createProject({ 'a.spec.ts': spec() });
    project.git('branch', 'work');
    project.commit({ 'main.txt': '.' });
    project.git('checkout', '--quiet', 'work');
    project.commit({ 'a.spec.ts': EDITED });
    project.git('clone', '--quiet', ...options, pathToFileURL(project.dir).href, 'clone');

    const clone = project.path('clone');
    const error = await findBase(clone, 'main').catch((thrown) => thrown);
    expect(error.message).toContain(message);
    execSync(/git fetch .*/.exec(error.cure)[0], { cwd: clone, env: cleanEnv(), stdio: 'pipe' });
    expect((await findBase(clone, 'main')).mergeBase).toBe(project.git('merge-base', 'main', 'work'));
  });

  test('that looks like an option is only an unknown name', async () => {
    await expect(findBase(createProject({}).dir, '--all')).rejects.toThrow(
      'the base "--all" is not in this repository',
    );
  });

  test('outside a repository exits 2, and says how to start one', async () => {
    const { code, stderr } = await createProject({}, { git: false }).pwlabs(['burn-in']);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('git init') });
  });

  test('is checked by doctor, which fails only for one that the config names', async () => {
    const check = async ({ dir }, baseBranch?: string) =>
      (await checkBurnIn({ dir, config: { burnIn: { baseBranch } } }))[0];
    expect(await check(createProject({}), 'main')).toMatchObject({ status: 'ok' });
    expect(await check(createProject({}), 'gone')).toMatchObject({
      status: 'fail',
      cure: expect.stringContaining('git fetch'),
    });
    expect(await check(createProject({}, { git: false }))).toMatchObject({ status: 'warn' });
  });
});
