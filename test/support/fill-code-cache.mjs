import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/sandbox.mjs';

/** Runs one test, and gives the variables with which later runs use the code that it compiled. */
export function fillCodeCache(sandbox) {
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
