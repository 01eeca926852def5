import { createProject, node, PLAYWRIGHT, PWLABS, paired } from './support.mjs';

const TESTS = 2000;

export default async function measure() {
  return [await closing(), await wiring()];
}

/** The server has a thread of its own, so that it notes the close at once, however busy Playwright's runner is. */
async function closing() {
  const cwd = createProject({
    'playwright.config.js': `module.exports = { globalSetup: './setup.js' };`,
    'setup.js': `
      const { once } = require('node:events');
      module.exports = async () => {
        const server = new (require('node:worker_threads').Worker)('./server.js');
        process.env.SERVER = 'http://127.0.0.1:' + (await once(server, 'message'));
        const closedAt = once(server, 'message');
        return async () => {
          console.log('held', (await closedAt) - require('node:fs').readFileSync('timed-out-at', 'utf8'));
          await server.terminate();
        };
      };`,
    'server.js': `
      const { parentPort } = require('node:worker_threads');
      const server = require('node:http').createServer((request, response) => {
        response.on('close', () => parentPort.postMessage(Date.now())).flushHeaders();
      });
      server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));`,
    'hang.spec.js': `
      const { test } = require('@playwright/test');
      test.afterEach(() => new Promise((resolve) => setTimeout(resolve, 800)));
      test('hangs', async () => {
        const response = await fetch(process.env.SERVER);
        require('node:fs').writeFileSync('timed-out-at', String(Date.now()));
        test.setTimeout(1);
        await response.text();
      });`,
  });
  const held = (cli) => () => Number(/held (\d+)/.exec(node([cli, 'test'], { cwd, codes: [1] }).stdout)[1]);
  const { ours, peer } = await paired({ ours: held(PWLABS), peer: held(PLAYWRIGHT) }, 5);
  return {
    name: "a timed-out test's request closes after",
    value: ours,
    unit: ' ms',
    atMost: 50,
    detail: `${peer} ms under playwright test, behind a 0.8 s afterEach`,
  };
}

/** Against bare Playwright, so pwlabs' own start-up counts against it too. */
async function wiring() {
  const cwd = createProject({
    'playwright.config.js': `module.exports = { workers: 1, reporter: 'dot' };`,
    'empty.spec.js': `
      const { test } = require('@playwright/test');
      for (let i = 0; i < ${TESTS}; i++) test('empty ' + i, () => {});`,
  });
  const time = (cli) => () => node([cli, 'test'], { cwd }).ms;
  const { ours, peer } = await paired({ ours: time(PWLABS), peer: time(PLAYWRIGHT) }, 5);
  return {
    name: 'the injected wiring adds to each test',
    value: (ours - peer) / TESTS,
    unit: ' ms',
    atMost: 1,
    detail: `${TESTS} empty tests in ${ours.toFixed(0)} ms against ${peer.toFixed(0)} ms`,
  };
}
