import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import path from 'node:path';
import { createProject, node, PWLABS, paired } from './support.mjs';

const TESTS = 200;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 9);

const APP = `let logins = 0;
const server = require('node:http').createServer(({ url, headers }, reply) => {
  if (url === '/login') reply.setHeader('set-cookie', 'sid=' + ++logins + '; Max-Age=86400');
  // Only the first session counts, so a run that logs in again fails.
  else if (headers.cookie !== 'sid=1') reply.statusCode = 401;
  reply.end('{}');
}).listen(0, '127.0.0.1', () => console.log(server.address().port));`;

const SPEC = `import { expect, test } from '@playwright/test';
for (let i = 0; i < ${TESTS}; i++) {
  test('request ' + i, async ({ request }) => expect((await request.get('/me')).status()).toBe(200));
}`;

export default async function measure() {
  const app = spawn(process.execPath, ['-e', APP], { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const baseURL = `http://127.0.0.1:${Number.parseInt(await once(app.stdout, 'data'), 10)}`;
    const suite = (use, config) =>
      createProject({
        'playwright.config.ts': `export default ${JSON.stringify({ reporter: 'dot', use: { baseURL, ...use } })};`,
        'pwlabs.config.json': JSON.stringify(config),
        'api.spec.ts': SPEC,
      });
    const warm = suite(
      {},
      { auth: { login: { path: '/login' }, users: { ann: { password: 'pw' } }, defaultUser: 'ann' } },
    );
    const fixed = suite({ storageState: 'state.json' }, {});
    node([PWLABS, 'auth', 'login'], { cwd: warm });
    copyFileSync(path.join(warm, '.auth/local/ann/storage-state.json'), path.join(fixed, 'state.json'));

    const time = (cwd) => () => node([PWLABS, 'test'], { cwd }).ms;
    const ms = await paired({ warm: time(warm), fixed: time(fixed) }, ROUNDS);
    return [
      {
        name: `a warm session against a fixed storageState file, ${TESTS} API tests`,
        value: ms.warm / ms.fixed,
        unit: 'x',
        atMost: 1.05,
        detail: `${Math.round(ms.warm)} ms against ${Math.round(ms.fixed)} ms, both under \`pwlabs test\``,
      },
    ];
  } finally {
    app.kill();
  }
}
