import { createProject, node, PLAYWRIGHT, PWLABS, paired } from './support.mjs';

const TESTS = 2000;

export default async function measure() {
  return [await closing(), await wiring()];
}

/** The server runs in Playwright's main process, and prints how long after the timeout its connection closed. */
async function closing() {
  const cwd = createProject({
    'playwright.config.js': `module.exports = { globalSetup: './server.js', reporter: 'null' };`,
    'server.js': `
      module.exports = async () => {
        const server = require('node:http').createServer((request, response) => {
          response.flushHeaders();
          response.on('close', () => {
            const now = Date.now();
            setTimeout(() => console.log('held', now - require('node:fs').readFileSync('timed-out-at', 'utf8')), 100);
          });
        });
        await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
        process.env.SERVER = 'http://127.0.0.1:' + server.address().port;
        return () => new Promise((resolve) => server.close(() => setTimeout(resolve, 300)));
      };`,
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
    'playwright.config.js': `module.exports = { workers: 1, reporter: 'null' };`,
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
