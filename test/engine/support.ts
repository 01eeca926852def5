import { freePort } from '../../scripts/shop.mjs';
import { createProject, type Files } from '../support/project.js';

export const PRELUDE = `const { expect, test } = require('@playwright/test');
  const fs = require('node:fs');
  const log = (text) => fs.appendFileSync('.git/log', text + '\\n');
  const cause = () => test.info().annotations.find(({ type }) => type === 'provoked with')?.description ?? 'plain';`;
export const LOG = `const log = (text) => require('node:fs').appendFileSync('.git/log', text + '\\n');`;

/** A project whose web server logs its start and each login. `config` adds to the Playwright config, as source. */
export async function serverProject(files: Files, config = '') {
  const port = await freePort();
  const project = createProject({
    'server.js': `${LOG} log('server');
      require('node:http').createServer((request, response) => {
        if (request.url === '/login') { log('login'); response.setHeader('set-cookie', 'sid=' + crypto.randomUUID()); }
        if (request.url === '/me') log('check');
        response.end('{}');
      }).listen(${port}, '127.0.0.1');`,
    'playwright.config.js': `const webServer = { command: 'node server.js', port: ${port} };
      module.exports = { workers: 1, webServer, ${config} };`,
    ...files,
  });
  return {
    ...project,
    log: () => (project.exists('.git/log') ? project.read('.git/log').trim().split('\n') : []),
    isServing: () =>
      fetch(`http://127.0.0.1:${port}`).then(
        () => true,
        () => false,
      ),
  };
}
