import { expect, test } from 'vitest';
import { standIn, textOf } from '../slack/support.js';
import { createProject } from '../support/project.js';
import { spec } from './support.js';

const CAVEAT = 'passed, but 2 changed files were not tested';
const UNTRACED = { 'site.css': 'a {}', 'api.py': '' };

async function setUp() {
  const slack = await standIn();
  const project = createProject({
    'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } }, burnIn: { repeatEach: 1 } },
    '.gitignore': 'test-results\nblob-report\nout\n',
    'out/summary.md': '',
    'a.spec.ts': spec(),
    'b.spec.ts': spec(
      `import { readFileSync } from 'node:fs';`,
      `expect(readFileSync(process.env.STYLE, 'utf8')).toBe('');`,
    ),
  });
  project.write(UNTRACED);
  return { slack, project };
}

test.for([
  ['ran a test', { 'a.spec.ts': spec('', '1;') }],
  ['selected nothing', {}],
])('a burn-in that %s says in each report how many files it did not test', async ([, edits]) => {
  const { slack, project } = await setUp();
  project.write(edits);
  const env = { GITHUB_STEP_SUMMARY: project.path('out/summary.md') };

  const { code, stderr } = await project.pwlabs(['burn-in', '--html=out/one.html'], { env });

  expect([code, stderr]).toEqual([0, expect.stringContaining(`burn-in ${CAVEAT};`)]);
  expect(project.read('out/summary.md')).toContain(`### Burn-in: ${CAVEAT};`);
  expect(project.read('out/one.html')).toContain(`<h1 class="doubt">Burn-in ${CAVEAT}</h1>`);

  for (const shard of [1, 2])
    await project.pwlabs(['burn-in', `--shard=${shard}/2`, '--reporter=blob', `--html=out/shards/${shard}.html`]);
  await project.pwlabs(['report', 'out/shards', '--html=out/joined.html']);
  await project.pwlabs(['slack', 'send', 'blob-report']);

  expect(project.read('out/joined.html')).toContain(`<title>Burn-in ${CAVEAT}</title>`);
  expect(slack.messages.map(({ blocks }) => textOf(blocks))).toEqual(Array(2).fill(expect.stringContaining(CAVEAT)));
});

test('`test --affected` runs every spec for an untraced file, and fails where there is none', async () => {
  const { project } = await setUp();
  const result = await project.pwlabs(['test', '--affected'], { env: { STYLE: 'site.css' } });
  expect([result.code, result.output]).toEqual([
    1,
    expect.stringMatching(/selects every spec[\s\S]*1 failed[\s\S]*1 passed/),
  ]);

  project.write({ 'a.spec.ts': null, 'b.spec.ts': null });
  expect(await project.pwlabs(['test', '--affected'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('there is no spec to test the untraced files with'),
  });
});
