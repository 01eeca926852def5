// The config and the tests of the probes' run. Each probe uses a capability as pwlabs does, with no browser.

import { once } from 'node:events';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inflateRawSync } from 'node:zlib';
import type { APIRequestContext, PlaywrightTestConfig } from '@playwright/test';
import type { TestCase } from '@playwright/test/reporter';
import { attempt } from '../../../shared/attempt.js';
import { injectFixtures, playwright } from '../../workers/runtime.js';
import { watchTest } from '../../workers/test-events.js';
import { watchApiTraffic } from '../api-traffic.js';
import { followCalls, isAwaited } from '../calls.js';
import type { Capability } from '../capabilities.js';
import { canExtendTimeouts, takeOverDeadlines } from '../deadlines.js';
import { markFixtures, runningFixture, stuckFixture } from '../fixture-context.js';
import { arrangeJobs, arrangeTests, isLocked, projectNameOf, serialGroupOf } from '../test-order.js';
import { unrecorded, withoutSteps } from '../unrecorded.js';

type Body = (request: APIRequestContext) => unknown;

const SLOW_REPLY_MS = 100;
/** The `test` from before the injection. */
const { test, expect } = playwright();
const server = createServer(({ url }, response) => {
  void sleep(url === '/slow' ? SLOW_REPLY_MS : 0).then(() => response.writeHead(201).end());
});
const url = (route: string): string => `http://127.0.0.1:${(server.address() as AddressInfo).port}${route}`;
/** The probes that this worker has started. */
const started: Capability[] = [];
let movedTest: TestCase;

export function configure(): PlaywrightTestConfig {
  const first = (name: Capability) => (a: TestCase, b: TestCase) => Number(b.title === name) - Number(a.title === name);
  arrangeTests((tests) => {
    movedTest = tests.find(({ title }) => title === 'test order') ?? movedTest;
    return tests.toSorted(first('test order'));
  });
  arrangeJobs(first('job order'), () => true);
  const injected = ({}, use: () => Promise<void>): Promise<void> => use().then(() => pass('fixture injection'));
  injectFixtures([{ injected: [injected, { auto: true }] }]);
  return {
    workers: 1,
    outputDir: path.join(tmpdir(), 'results'),
    projects: [{ name: 'probes', use: { trace: 'on' } }],
  };
}

/** It is in the last file, and is to run first. */
export function declareJobProbe(): void {
  probe('job order', () => expect([test.info().workerIndex, started]).toEqual([0, ['job order']]));
}

export function declareProbes(): void {
  test.beforeAll(() => once(server.listen(0, '127.0.0.1').unref(), 'listening').then(() => {}));
  test.afterAll(() => void server.close());

  probe('API traffic', async (request) => {
    const seen: unknown[] = [];
    watchApiTraffic(request, ({ body, ...exchange }) => seen.push({ ...exchange, body: body() }));
    await request.post(url('/'), { data: { a: 1 } });
    expect(seen).toEqual([{ method: 'POST', url: url('/'), status: 201, maySetCookies: false, body: '{"a":1}' }]);
  });

  probe('call interception', async (request) => {
    const seen: unknown[] = [];
    Object.assign(followCalls() ?? {}, {
      interceptor: async ({ kind }: { kind: string }, send: () => Promise<unknown>) => {
        seen.push([kind, await isAwaited()]);
        return send();
      },
    });
    await request.get(url('/'));
    expect(seen).toEqual([['request', true]]);
  });

  probe('extended timeouts', async (request) => {
    expect(canExtendTimeouts()).toBe(true);
    const timeout = SLOW_REPLY_MS / 2;
    await takeOverDeadlines().stopDuring(expect(() => request.get(url('/slow'), { timeout })).toPass({ timeout }));
  });

  // A trace could show the password in a step, in a request, or in the source of the login.
  const password = crypto.randomUUID();
  probeTrace('untraced logins', new RegExp(password), () => {
    const file = test.info().outputPath('login.js');
    writeFileSync(file, `module.exports = (request, url) => request.post(url, { data: '${password}' });`);
    return unrecorded(async () => require(file)(await playwright().request.newContext(), url('/')));
  });
  probeTrace('hidden steps', /^\{.*"method":"storageState"/m, (request) =>
    withoutSteps(request, () => request.storageState()),
  );

  test.describe
    .serial('group', { lock: 'lock' }, () => {
      probe('test order', () => {
        expect([test.info().workerIndex, started.includes('API traffic')]).toEqual([0, false]);
        expect([serialGroupOf(movedTest)?.title, projectNameOf(movedTest)]).toEqual(['group', 'probes']);
        expect(isLocked(movedTest)).toBe('locks' in test.info());
      });
    });
  playwright().test('runs the injected fixture', () => {});
  // Last, since a timeout ends the worker.
  test.describe(declareTimeoutProbes);
}

/** A fixture's set-up times out, and afterEach checks what was noticed by then. */
function declareTimeoutProbes(): void {
  const events: string[] = [];
  let fixture: symbol | undefined;
  test.afterEach(({}, { error }) => {
    if (events.join() === 'timeout,finish') pass('test events');
    if (fixture && fixture === stuckFixture(error?.message ?? '') && !runningFixture()) pass('fixture context');
  });
  test.extend<{ watched: undefined; stuck: undefined }>({
    watched: ({}, use, testInfo) => {
      markFixtures(testInfo);
      watchTest(testInfo, ({ type }) => events.push(type));
      return use(undefined);
    },
    stuck: async ({ watched: _ }) => {
      fixture = await sleep(0).then(runningFixture);
      test.setTimeout(1);
      await new Promise(() => {});
    },
  })('times out on purpose', ({ stuck: _ }) => {});
}

function probe(name: Capability, body: Body): void {
  test(name, async ({ request }) => {
    started.push(name);
    await body(request);
    pass(name);
  });
}

/** Checks that `body` leaves no `hidden` in a trace which has the test's other calls. A trace is written after its test. */
function probeTrace(name: Capability, hidden: RegExp, body: Body): void {
  let trace = '';
  test(`a trace for ${name}`, async ({ request }, testInfo) => {
    await body(request);
    await request.get(url('/shown'));
    trace = testInfo.outputPath('trace.zip');
  });
  probe(name, () => {
    const text = unzip(readFileSync(trace));
    expect([text.includes(url('/shown')), hidden.test(text)]).toEqual([true, false]);
  });
}

/** The files of a zip archive, as one text. Each follows a header that ends with its name and extra field. */
function unzip(zip: Buffer): string {
  const headers = [...zip.toString('latin1').matchAll(/PK/g)].map(({ index }) => zip.subarray(index));
  const fileAfter = (header: Buffer): Buffer =>
    inflateRawSync(header.subarray(30 + header.readUInt16LE(26) + header.readUInt16LE(28)));
  return headers.map((header) => attempt(() => fileAfter(header))).join('\n');
}

function pass(name: Capability): void {
  appendFileSync(path.join(tmpdir(), 'passed'), `${name}\n`);
}
