import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createSandbox } from '../../scripts/sandbox.mjs';
import { fillCodeCache } from './fill-code-cache.mjs';

export default function setup(vitest) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
  const sandbox = createSandbox();
  vitest.provide('sandbox', sandbox);
  vitest.provide('env', fillCodeCache(sandbox));
  return () => rmSync(sandbox, { recursive: true, force: true });
}
