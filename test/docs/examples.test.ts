import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect, inject, test } from 'vitest';
import { startSlack } from '../../scripts/slack-stand-in.mjs';
import { loadConfig } from '../config/load-config.js';
import { examplesIn } from '../support/docs.js';
import { cleanEnv, createProject, startProcess } from '../support/project.js';
import { typeCheck } from '../support/types.js';

test('the two configs of the config page mean the same', async () => {
  const [code, data] = await Promise.all(
    Object.entries(examplesIn('docs/config.md')).map(([name, text]) => loadConfig({ [name]: text })),
  );
  expect(code.config.burnIn).toMatchObject({ baseBranch: 'origin/main', repeatEach: 5 });
  expect(data.config).toMatchObject(code.config);
});

test("the README's config is valid", async () => {
  const { config, error } = await loadConfig(examplesIn('README.md'), { env: { SHOPPER_PASSWORD: 'x' } });
  expect(config?.auth.defaultUser, error).toBe('shopper');
});

test.each(['README.md', 'docs/config.md', 'docs/editors.md'])('the examples of %s type-check', async (page) => {
  expect(await typeCheck(examplesIn(page))).toBe('');
});

test("the editors' config applies the preset once, with the CLI and without", async () => {
  const project = createProject({
    ...examplesIn('docs/editors.md'),
    'pwlabs.config.json': { envFiles: ['.env'], quarantine: [{ file: 'tests/a.spec.ts', title: 'fails' }] },
    '.env': 'GREETING=hello',
    'tests/a.spec.ts': `import { test } from '@playwright/test';
      test('fails', () => { throw new Error(process.env.GREETING + '!'); });`,
  });
  for (const run of [project.playwright, project.pwlabs]) {
    const { code, output } = await run(['test']);
    expect(output).toContain('Error: hello!');
    expect(output.match(/in quarantine/g)).toHaveLength(1);
    expect(code).toBe(0);
  }
});

test("the CI page's commands give one report, one message and one profile", async () => {
  const slack = await startSlack();
  const spec = `import { test } from '@playwright/test'; test('passes', () => {});`;
  const project = createProject({
    ...examplesIn('docs/ci.md'),
    'pwlabs.config.json': { slack: { send: { webhook: slack.webhook } } },
    'a.spec.ts': spec,
    'b.spec.ts': spec,
  });
  // In place of npx, which may ask the registry.
  project.write({ 'npx.sh': `npx() { "${path.join(inject('sandbox'), 'node_modules/.bin')}/$@"; }` });
  const sh = async (script, env = {}) => {
    const options = { cwd: project.dir, env: { ...cleanEnv(), ...env } };
    const { code, output } = await startProcess('bash', ['-ec', `. ./npx.sh; . ./${script}`], options).done;
    expect(code, output).toBe(0);
  };
  for (const shard of ['1', '2']) {
    await sh('shard.sh', { SHARD: shard, SHARDS: '2' });
    for (const dir of ['blob-report', '.pwlabs'])
      cpSync(project.path(dir), project.path('all-shards'), { recursive: true });
  }
  await sh('join.sh');
  await slack.close();

  expect(project.exists('playwright-report/index.html')).toBe(true);
  expect(slack.messages.map(({ text }) => text)).toEqual([expect.stringContaining('2 passed')]);
  expect(project.json('.pwlabs/profile.json').tests).toHaveLength(2);
});
