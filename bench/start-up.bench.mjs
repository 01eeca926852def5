import { createProject, node, PLAYWRIGHT, PWLABS, paired } from './support.mjs';

export default async function measure() {
  const cwd = createProject({
    'pwlabs.config.ts': `import { defineConfig } from 'pwlabs';\nexport default defineConfig({ abort: { requests: true } });`,
    'playwright.config.ts': `import { defineConfig } from '@playwright/test';\nexport default defineConfig({});`,
    'one.spec.ts': `import { test } from '@playwright/test';\ntest('one', () => {});`,
  });
  const time = (args) => () => node(args, { cwd }).ms;
  const run = await paired({ ours: time([PWLABS, 'test']), peer: time([PLAYWRIGHT, 'test']) }, 21);
  const help = await paired({ ours: time([PWLABS, '--help']), peer: time(['-e', '0']) }, 41);
  const row = (name, { ours, peer }, atMost) => ({
    name,
    value: ours / peer,
    unit: 'x',
    atMost,
    detail: `${ours.toFixed(0)} ms against ${peer.toFixed(0)} ms`,
  });
  return [row('pwlabs test against playwright test', run, 1.08), row('pwlabs --help against node -e 0', help, 3)];
}
