import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/sandbox.mjs';

const SPEC = `
  import { once } from 'node:events';
  import { createServer } from 'node:http';
  import { expect, test } from '@playwright/test';
  test('a', async ({ request }) => {
    const server: any = createServer((_, response) => response.end('{}')).listen(0, '127.0.0.1');
    await once(server, 'listening');
    expect(await (await request.get(\`http://127.0.0.1:\${server.address().port}\`)).json()).toEqual({});
    server.close();
  });
`;

/** Runs one test, and gives the variables with which later runs use the code that it compiled. */
export function fillCodeCache(sandbox) {
  const dir = path.join(sandbox, 'code-cache');
  mkdirSync(dir);
  writeFileSync(path.join(dir, 'a.spec.ts'), SPEC);
  writeFileSync(path.join(dir, 'pwlabs.config.json'), '{}');
  const preload = path.join(checkout, 'test/support/code-cache.cjs');
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}`, CODE_CACHE_DIR: dir };
  execFileSync(process.execPath, [path.join(sandbox, 'node_modules/pwlabs/bin/pwlabs.js'), 'test'], {
    cwd: dir,
    stdio: 'pipe',
    env: { ...process.env, ...env, NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1', CODE_CACHE_FILL: '1' },
  });
  return env;
}
