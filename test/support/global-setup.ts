import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { checkout, createSandbox } from '../../scripts/sandbox.mjs';

export default function setup(vitest) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
  const sandbox = createSandbox();
  vitest.provide('sandbox', sandbox);
  vitest.provide('codeCache', fillCodeCache(sandbox));
  return () => rmSync(sandbox, { recursive: true, force: true });
}

/** Runs one test, and gives the variables with which later runs use the code that it compiled. */
function fillCodeCache(sandbox) {
  const dir = path.join(sandbox, 'code-cache');
  mkdirSync(dir);
  writeFileSync(
    path.join(dir, 'a.spec.ts'),
    `import { expect, test } from '@playwright/test'; test('a', () => expect(1).toBe(1));`,
  );
  const preload = path.join(checkout, 'test/support/code-cache.cjs');
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}`, CODE_CACHE_DIR: dir };
  execFileSync(process.execPath, [path.join(sandbox, 'node_modules/@playwright/test/cli.js'), 'test'], {
    cwd: dir,
    env: { ...process.env, ...env, CODE_CACHE_FILL: '1' },
  });
  return env;
}
