import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { spec, TEST } from './support.js';

const FILES = {
  'pwlabs.config.json': { burnIn: { burnInTestPercentage: 0.1 } },
  'tests/a.spec.ts': `${TEST}\ntest('races', () => expect(test.info().repeatEachIndex).toBe(0));\ntest('other', () => {});`,
  'tests/b.spec.ts': spec(),
  'tests/c.spec.ts': spec(),
};

test('--all burns in the named tests with no diff, even outside a repository', async () => {
  const project = createProject(FILES, { git: false });
  const args = ['burn-in', '--all', 'a.spec.ts:2', 'b.spec', '--repeat-each=2', '--json', '--html=page.html'];
  const { code, stdout, stderr } = await project.pwlabs(args);
  const { selection, tests } = JSON.parse(stdout);
  expect(tests.map(({ file, title, verdict }) => `${file} ${title} ${verdict}`)).toEqual([
    'tests/a.spec.ts races flaky',
    'tests/b.spec.ts works stable',
  ]);
  expect([code, selection.base, selection.changed]).toEqual([1, null, []]);
  expect(stderr).toContain('burn-in --all selects 2 specs, with no diff.');
  expect(stderr).not.toContain('warning');
  expect(project.read('page.html')).toContain('Run with <code>--all</code>');
});

test('--all with no filter selects every spec, whatever the percentage, and shards them', async () => {
  const { stdout } = await createProject(FILES).pwlabs(['burn-in', '--all', '--dry-run', '--json', '--shard=2/3']);
  expect(JSON.parse(stdout)).toMatchObject({ affected: 3, shard: { files: ['tests/b.spec.ts'] } });
});

test('--all fails where its filters name no test', async () => {
  expect(await createProject(FILES).pwlabs(['burn-in', '--all', 'a.spec.ts:99'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--all found no test'),
  });
});

test('without --all, naming a spec that no change affects points to it', async () => {
  const project = createProject(FILES);
  expect(await project.pwlabs(['burn-in', 'tests/a.spec.ts', '--repeat-each=20'])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/has nothing to run.*\n.*add --all\.\n$/),
  });
  expect((await project.pwlabs(['burn-in'])).stderr).not.toContain('--all');
});

test.for(['--base-branch=main', '--percentage=0.5'])('--all with %s exits 2', async (option) => {
  expect(await createProject(FILES).pwlabs(['burn-in', '--all', option])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`${option.split('=')[0]} does not go with --all`),
  });
});
