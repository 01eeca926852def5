import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createSecureServer } from 'node:http2';
import { afterAll, expect, test } from 'vitest';
import { outcomesOf, PASSED, recordingOutcomes, shared } from '../support/outcomes.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { startWatchingServer } from '../support/watching-server.js';
import { HELP, notesOf } from './support.js';

const server = await startWatchingServer();
const keyOptions = '-x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout - -out -'.split(' ');
const pem = execFileSync('openssl', ['req', ...keyOptions], { stdio: 'pipe' });
const secure = createSecureServer({ key: pem, cert: pem, allowHTTP1: true }, server.handle).listen(0, '127.0.0.1');
await once(secure, 'listening');
afterAll(() => {
  server.close();
  secure.close();
});
const env = { SERVER: server.url, SECURE: `https://127.0.0.1:${secure.address().port}` };

const IMPORTS = `
  import http, { get } from 'node:http';
  import https from 'node:https';
  import net from 'node:net';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { expect, test as base } from '@playwright/test';
  import axios from 'axios';
  import { ask, never, note, timeOut, url } from './help';
`;

const CLIENTS = ['fetch', 'body', 'kept', 'own-signal', 'http', 'http-body', 'https', 'agent', 'axios', 'step', 'hook'];

const EVERY_CLIENT = `${IMPORTS}
  const kept = fetch;
  const test = base.extend({
    tidy: async ({}, use) => { await use(null); note('teardown', await ask('/')); },
  });
  test.beforeEach(() => void fetch(url + '/hang/hook'));
  test.afterEach(async () => {
    await ask('/closed/${CLIENTS}');
    await sleep(100);
    note('afterEach', (await axios.get(url)).data);
  });
  test.afterAll(async () => note('afterAll', await ask('/')));
  test('every client', async ({ tidy }) => {
    fetch(url + '/hang/fetch?token=hunter2#part', { method: 'POST', body: 'x' }).then((response) => response.json());
    (await fetch(url + '/stream/body')).text();
    kept(url + '/hang/kept').catch(async () => { await sleep(20); throw new Error('wrapped beyond recognition'); });
    fetch(new Request(url + '/hang/own-signal', { signal: new AbortController().signal }));
    get(url.replace('//', '//user:hunter2@') + '/hang/http');
    http.get(url + '/stream/http-body', (response) => response.resume());
    https.get(process.env.SECURE + '/hang/https', { rejectUnauthorized: false });
    const agent = { addRequest: (request, { port }) => setImmediate(() => request.onSocket(net.connect(port, '127.0.0.1'))) };
    http.get(url + '/hang/agent', { agent });
    axios.put(url + '/hang/axios', {}, { params: { key: 'hunter2' } });
    await test.step('a step', () => void http.get(url + '/hang/step'));
    await ask('/opened/${CLIENTS}');
    await timeOut();
  });
`;

const LEFT_ALONE = `${IMPORTS}
  const holding = (name) => async ({}, use) => {
    const response = await fetch(url + '/stream/' + name);
    await use(null);
    await ask('/release/' + name);
    console.log(name + ' read ' + (await response.text()));
  };
  const poller = (name) => async ({}, use) => {
    // Opens its request from a timer, in the middle of the test.
    const timer = setInterval(() => started && (clearInterval(timer), http.get(url + '/hang/' + name).on('error', () => {})), 5);
    await use(null);
  };
  let started = false;
  const test = base.extend({
    automatic: [poller('automatic'), { scope: 'worker', auto: true }],
    polling: [poller('polling'), { scope: 'worker' }],
    lazy: [holding('lazy'), { scope: 'worker' }],
    signal: ['mine', { scope: 'worker' }],
    log: ({}, use) => use('mine too'),
    stuck: async ({ lazy }, use) => {
      const reply = fetch(url + '/hang/stuck');
      await ask('/opened/stuck');
      timeOut();
      await use(await reply);
    },
  });
  test.beforeAll(() => void http.get(url + '/hang/before-all').on('error', () => {}));
  test.beforeEach(() => {});
  test.describe(() => {
    test.afterEach(async () => {
      await ask('/closed/victim');
      for (const name of ['automatic', 'polling', 'lazy', 'before-all', 'playwright']) note(name, await ask('/state/' + name));
    });
    test('left alone', async ({ lazy, polling, request, signal, log }, { workerIndex }) => {
      started = true;
      note('own fixtures', [signal, log, workerIndex === Number(process.env.TEST_WORKER_INDEX)]);
      request.get(url + '/hang/playwright').catch(() => {});
      await ask('/opened/automatic,polling,playwright');
      const reply = fetch(url + '/hang/victim');
      await ask('/opened/victim');
      timeOut();
      await reply;
    });
  });
  test.describe(() => {
    test.afterEach(async () => note('afterEach', await ask('/closed/stuck')));
    test('stuck in a fixture', ({ stuck }) => {});
  });
`;

const OTHERS = `${IMPORTS}
  import { Agent } from 'undici';
  const test = base;
  let unfinished;
  test('unfinished', async () => {
    unfinished = fetch(url + '/hang/unfinished?secret=1').then((response) => response.text());
    await ask('/opened/unfinished');
  });
  test('finished', async () => {
    await ask('/release/unfinished');
    expect(await unfinished).toBe('last');
    await new Promise((resolve) => http.get(url, resolve));
    await axios.get(url);
    const controller = new AbortController();
    const reply = fetch(url + '/hang/caller', { signal: controller.signal });
    const request = axios.get(url + '/hang/caller-axios', { signal: controller.signal });
    await ask('/opened/caller,caller-axios');
    controller.abort('mine');
    await Promise.all([expect(reply).rejects.toBe('mine'), expect(request).rejects.toThrow('canceled')]);
    await ask('/closed/caller,caller-axios');
  });
  test.describe(() => {
    const dispatcher = new Agent({ allowH2: true, connections: 1, pipelining: 10, connect: { rejectUnauthorized: false } });
    test.beforeAll(async () => void (await dispatcher.request({ origin: process.env.SECURE, method: 'GET', path: '/stream/shares-h2' })));
    test.afterEach(async () => note(await ask('/closed/h2'), await ask('/state/shares-h2')));
    test('HTTP/2', async () => {
      dispatcher.request({ origin: process.env.SECURE, method: 'GET', path: '/hang/h2' });
      await ask('/opened/h2');
      await timeOut();
    });
  });
`;

const NOCK = `${IMPORTS}
  import nock from 'nock';
  base.afterEach(async () => note('afterEach', await ask('/closed/nock')));
  base('nock', async () => {
    nock('http://127.0.0.1:1').get('/').reply(200, 'mocked');
    note('mock', (await axios.get('http://127.0.0.1:1/')).data);
    http.get(url + '/hang/nock');
    await ask('/opened/nock');
    await timeOut();
  });
`;

const DOCKER = `${IMPORTS}
  import { GenericContainer } from 'testcontainers';
  let container, command, logs = '';
  base.afterEach(async () => {
    try {
      await ask('/closed/beside-docker');
      await container.exec(['touch', '/go']);
      note('command', (await command).output.trim());
      await expect.poll(() => logs, { timeout: 30_000 }).toContain('still here');
    } finally {
      await container.stop({ timeout: 0 });
    }
  });
  base('docker', async () => {
    const wait = 'until [ -e /go ]; do sleep 0.1; done; ';
    container = await new GenericContainer('${IMAGES.busybox}').withCommand(['sh', '-c', wait + 'echo still here; sleep 600']).start();
    (await container.logs()).on('data', (line) => (logs += line));
    command = container.exec(['sh', '-c', wait + 'echo done']);
    fetch(url + '/hang/beside-docker');
    await ask('/opened/beside-docker');
    await timeOut();
  });
`;

const withDocker = hasDocker();

// Each spec ends with a timeout, so the next one gets a fresh worker.
const run = shared(async () => {
  const specs = {
    'a.spec.ts': EVERY_CLIENT,
    'b.spec.ts': LEFT_ALONE,
    'c.spec.ts': OTHERS,
    'd.spec.ts': NOCK,
    ...(withDocker && { 'e.spec.ts': DOCKER }),
  };
  const project = createProject({ ...recordingOutcomes(), 'help.ts': HELP, ...specs });
  return outcomesOf(project, (await project.pwlabs(['test'], { env })).output);
});

test('a timeout closes the requests of fetch, http, https and axios, and those of the clean-up go through', async () => {
  expect(notesOf((await run())('every client'))).toMatchObject({ afterEach: 'ok', teardown: 'ok', afterAll: 'ok' });
});

test('the test is still timed out, with no other error; a wrapped one is a warning', async () => {
  const { status, errors, stderr } = (await run())('every client');
  expect([status, errors]).toEqual(['timedOut', ['Test timeout of 1ms exceeded.']]);
  expect(stderr).toBe(
    'pwlabs: warning: an error went unhandled after the test was cancelled: wrapped beyond recognition\n',
  );
});

test('the annotation gives method, origin and path, and no query or credentials', async () => {
  const listed = notesOf((await run())('every client'))['cancelled requests'].split(', ');
  const others = ['kept', 'own-signal', 'http', 'agent', 'step', 'hook'].map(
    (name) => `GET ${server.url}/hang/${name}`,
  );
  expect(listed.sort()).toEqual(
    [
      `POST ${server.url}/hang/fetch`,
      `PUT ${server.url}/hang/axios`,
      `GET ${server.url}/stream/body`,
      `GET ${server.url}/stream/http-body`,
      `GET ${env.SECURE}/hang/https`,
      ...others,
    ].sort(),
  );
});

test("the connections of worker fixtures, beforeAll and Playwright are left alone, as are a user's fixture names", async () => {
  const outcome = await run();
  expect(notesOf(outcome('left alone'))).toEqual({
    'cancelled requests': `GET ${server.url}/hang/victim`,
    'own fixtures': 'mine,mine too,true',
    automatic: 'open',
    polling: 'open',
    lazy: 'open',
    'before-all': 'open',
    playwright: 'open',
  });
  expect(outcome('left alone').stdout).toContain('lazy read first last');
});

test('the request of a fixture that timed out in its set-up is cancelled, and only that', async () => {
  expect(notesOf((await run())('stuck in a fixture'))).toEqual({
    'cancelled requests': `GET ${server.url}/hang/stuck`,
    afterEach: 'closed',
  });
});

test('over HTTP/2 the request is cancelled, and not the connection that it shares', async () => {
  expect(notesOf((await run())('HTTP/2'))).toMatchObject({ closed: 'open' });
});

test("a passing test's unfinished request is only reported", async () => {
  const outcome = (await run())('unfinished');
  expect(outcome).toMatchObject(PASSED);
  expect(notesOf(outcome)).toEqual({ 'unfinished requests': `GET ${server.url}/hang/unfinished` });
});

test("a caller's own signal still works, and finished requests are not reported", async () => {
  expect((await run())('finished')).toMatchObject({ ...PASSED, annotations: [] });
});

test('the wiring makes no step in the report', async () => {
  expect((await run())('unfinished').steps).toMatchObject([
    { title: 'Before Hooks', steps: [] },
    { title: 'After Hooks', steps: [] },
  ]);
});

test('abort.requests: false turns it off', async () => {
  const project = createProject({
    ...recordingOutcomes(),
    'pwlabs.config.json': { abort: { requests: false } },
    'help.ts': HELP,
    'a.spec.ts': `${IMPORTS}
      base.afterEach(async () => note('state', await sleep(200).then(() => ask('/state/off'))));
      base('off', async () => { fetch(url + '/hang/off'); await ask('/opened/off'); await timeOut(); });
    `,
  });
  const { output } = await project.pwlabs(['test'], { env });
  expect(notesOf(outcomesOf(project, output)('off'))).toEqual({ state: 'open' });
});

test.runIf(withDocker)("a Testcontainers container's log stream and command outlive the timeout", async () => {
  const outcome = (await run())('docker');
  expect(outcome.errors).toEqual(['Test timeout of 1ms exceeded.']);
  expect(notesOf(outcome)).toEqual({ 'cancelled requests': `GET ${server.url}/hang/beside-docker`, command: 'done' });
});

test('a request of node:http is cancelled where nock is imported, and nock still answers its own', async () => {
  expect(notesOf((await run())('nock'))).toEqual({
    'cancelled requests': `GET ${server.url}/hang/nock`,
    mock: 'mocked',
    afterEach: 'closed',
  });
});
