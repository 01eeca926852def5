import { expect, test } from 'vitest';
import { examplesIn } from '../support/docs.js';
import { hasChromium } from '../support/parts.js';
import { typeCheck } from '../support/types.js';
import { createSuite, expectPassed, PASSWORD, startApp } from './app.js';

const examples = examplesIn('docs/auth.md');
const env = { SHOP_PASSWORD: PASSWORD };

test('the examples type-check, and a wrong option does not', async () => {
  const wrong = `import { test } from 'pwlabs/auth';
    // @ts-expect-error
    test.use({ authOptions: { user: 'admin' } });`;
  expect(await typeCheck({ ...examples, 'wrong.ts': wrong })).toBe('');
});

test.runIf(hasChromium()).each([
  ['pwlabs.config.json', 'tests/', 4],
  ['token.config.yaml', 'roles', 3],
  ['browser.config.ts', 'roles', 3],
])('the example specs pass with %s', async (config, filter, tests) => {
  const project = createSuite(await startApp(), undefined, examples);
  expectPassed(await project.pwlabs(['test', filter, '--pwlabs-config', config], { env }), tests);
});

test('the examples for plain Playwright pass', async () => {
  const app = await startApp();
  const project = createSuite(app, undefined, examples, { config: `globalSetup: './plain/global-setup.ts',` });
  expectPassed(await project.playwright(['test', 'plain/'], { env }), 1);
  expect(app.logins.toSorted()).toEqual(['admin', 'default']);
});
