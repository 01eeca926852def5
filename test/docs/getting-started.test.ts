import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, inject, test } from 'vitest';
import { checkout } from '../../scripts/sandbox.mjs';
import { freePort } from '../../scripts/shop.mjs';
import { examplesIn } from '../support/docs.js';
import { hasChromium, LAUNCH_OPTIONS } from '../support/parts.js';
import { cleanEnv, createProject, startProcess } from '../support/project.js';

test.runIf(hasChromium())('each step of the walk prints what the page shows, and exits as it says', async () => {
  const port = await freePort();
  const local = (code) => code.replaceAll('3000', port).replace('use: {', `use: { launchOptions: ${LAUNCH_OPTIONS},`);
  const { 'tests/stock.spec.ts': added, ...suite } = examplesIn('docs/getting-started.md');
  const project = createProject(Object.fromEntries(Object.entries(suite).map(([file, code]) => [file, local(code)])));
  // In place of npx, which may ask the registry.
  const npx = `npx() { "${path.join(inject('sandbox'), 'node_modules/.bin')}/$@"; }`;

  const page = readFileSync(path.join(checkout, 'docs/getting-started.md'), 'utf8');
  const steps = [...page.matchAll(/^\$ (.*)\n((?:(?!\$ |```).*\n)*)/gm)];
  expect(steps.length).toBeGreaterThan(8);
  for (const [, command, shown] of steps) {
    if (command.includes('burn-in --html')) project.write({ 'tests/stock.spec.ts': added });
    const options = { cwd: project.dir, env: cleanEnv() };
    const { code, output } = await startProcess('bash', ['-c', `${npx}; ${command}`], options).done;
    // The replay is the one step that the page shows failing.
    expect(code, `${command}\n${output}`).toBe(shown.includes('1 failed') ? 1 : 0);
    for (const part of shown.split(/\n|…/)) expect(output, command).toContain(part.trim());
  }
  expect([project.exists('burn-in.html'), project.exists('.github/workflows/burn-in.yml')]).toEqual([true, true]);
});
