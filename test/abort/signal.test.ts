import { afterAll, describe, expect, test } from 'vitest';
import { outcomesOf, PASSED, recordingOutcomes, shared, titlesIn } from '../support/outcomes.js';
import { createProject } from '../support/project.js';
import { startWatchingServer } from '../support/watching-server.js';
import { HELP, notesOf } from './support.js';

const server = await startWatchingServer();
afterAll(server.close);
const env = { SERVER: server.url };

const IMPORTS = `
  import http from 'node:http';
  import { setTimeout as sleep } from 'node:timers/promises';
  import axios from 'axios';
  import { expect, test } from 'pwlabs/abort';
  import { ask, closedByPlaywright, never, note, timeOut, url } from './help';
`;

const PASSING = `${IMPORTS}
  let earlier: AbortSignal;
  test('work that nobody awaits is cancelled at the end without failing the test', async ({ signal }) => {
    earlier = signal;
    fetch(url + '/hang/left-fetch', { signal }).then((response) => response.text());
    axios.get(url + '/hang/left-axios', { signal });
    http.get(url + '/hang/left-http', { signal });
    sleep(600_000, null, { signal });
    await ask('/opened/left-fetch,left-axios,left-http');
  });
  test('the next test has a fresh signal, and the last one says that it passed', async ({ signal }) => {
    await ask('/closed/left-fetch,left-axios,left-http');
    expect(signal.aborted).toBe(false);
    expect(earlier.reason).toMatchObject({ name: 'AbortError', status: 'passed', message: 'The test ended: it passed.' });
  });

  test.describe(() => {
    const signals: AbortSignal[] = [];
    test.beforeAll(async ({ signal }) => void (await fetch(url, { signal }), signals.push(signal)));
    test.beforeEach(({ signal }) => void signals.push(signal));
    test.afterEach(async ({ signal }) => void (await fetch(url, { signal })));
    test.afterAll(async ({ signal }) => void (await fetch(url, { signal })));
    test('hooks have a working signal: beforeEach that of the test, beforeAll its own', ({ signal }) => {
      expect(signals[1]).toBe(signal);
      expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
    });
  });

  test('a longer test.setTimeout or test.slow moves the abort', async ({ signal }) => {
    test.setTimeout(1500);
    test.slow();
    expect(test.info().timeout).toBe(4500);
    test.setTimeout(60_000);
    await sleep(1600, null, { signal });
  });

  test('useAbortController gives the controller of the signal', ({ useAbortController, abortController, signal }) => {
    expect(useAbortController()).toBe(abortController);
    abortController.abort('by hand');
    expect(signal.reason).toBe('by hand');
  });

  const calls: string[] = [];
  test('every onAbort runs at a manual abort, and a late one at once', ({ useAbortController }) => {
    useAbortController({ onAbort() { calls.push('a ' + this.reason); } });
    const controller = useAbortController({ onAbort: (event) => calls.push('b ' + event.type) });
    controller.abort('why');
    useAbortController({ onAbort: () => calls.push('late') });
    expect(calls).toEqual(['a why', 'b abort', 'late']);
  });
  test('the abort at the end does not fail a test that has abortTest', ({ useAbortController, useSignalWithTimeout }) => {
    useSignalWithTimeout(600_000, { abortTest: true });
    useAbortController({ abortTest: true, onAbort: () => sleep(300).then(() => calls.push('slow')) });
  });
  test('each onAbort ran once, and the async one was awaited', () => {
    expect(calls).toEqual(['a why', 'b abort', 'late', 'slow']);
  });

  test('useSignalWithTimeout aborts at its own time, and leaves the test alone', async ({ useSignalWithTimeout, signal }) => {
    await expect(fetch(url + '/hang/own', { signal: useSignalWithTimeout(50) })).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(signal.aborted).toBe(false);
  });
  test('useSignalWithTimeout aborts with the test, and drops its timer', ({ useSignalWithTimeout, abortController }) => {
    const timers = () => process.getActiveResourcesInfo().filter((type) => type === 'Timeout').length;
    const before = timers();
    const timed = useSignalWithTimeout(600_000);
    expect(timers()).toBe(before + 1);
    abortController.abort('with the test');
    expect([timed.reason, useSignalWithTimeout(600_000).reason, timers()]).toEqual(['with the test', 'with the test', before]);
  });
  test('a time beyond what a timer can hold does not fire at once', async ({ useSignalWithTimeout }) => {
    const signals = [useSignalWithTimeout(2 ** 31), useSignalWithTimeout(Infinity)];
    await sleep(20);
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false]);
  });
  test('bad arguments are clear errors', ({ useSignalWithTimeout, useAbortController }) => {
    for (const [time, shown] of [[-1, '-1'], [NaN, 'NaN'], ['5', "'5'"], [undefined, 'undefined']]) {
      expect(() => useSignalWithTimeout(time)).toThrow('must be a number of milliseconds, 0 or more, but is ' + shown);
    }
    expect(() => useAbortController(() => {})).toThrow('useAbortController takes { onAbort: a function }');
  });
  test.describe(() => {
    let timed: AbortSignal;
    test.afterEach(() => expect(timed).toAbortWithin(30_000));
    test('a time that runs out in afterEach does not fail a test that finished', ({ useSignalWithTimeout }) => {
      timed = useSignalWithTimeout(200, { abortTest: true });
    });
  });
`;

const FAILING = `${IMPORTS}
  test.describe(() => {
    test.afterEach(async ({ signal }) => {
      note('reason', [signal.reason?.name, signal.reason?.status, signal.reason?.message].join(' | '));
      note('afterEach', await ask('/closed/' + test.info().tags[0].slice(1)));
    });
    test.afterEach(async ({}, { title }) => void (title === 'timeout' && (await closedByPlaywright('playwright'))));
    test.afterAll(({ signal }) => note('afterAll', signal.aborted));
    test('timeout', { tag: '@fetch,axios' }, async ({ signal, request }) => {
      fetch(url + '/hang/fetch', { signal });
      axios.get(url + '/hang/axios', { signal });
      request.get(url + '/hang/playwright', { signal });
      sleep(600_000, null, { signal }).catch((error) => note('timer', error.name));
      await ask('/opened/fetch,axios,playwright');
      await timeOut();
    });
    test('soft failure, then timeout', { tag: '@soft' }, async ({ signal }) => {
      fetch(url + '/hang/soft', { signal });
      await ask('/opened/soft');
      expect.soft(1).toBe(2);
      note('after the failure', signal.aborted);
      await timeOut();
    });
  });
  test.describe(() => {
    test.afterEach(({ signal }) => note('status', signal.reason?.status));
    test('timeout with no signal of its own', () => timeOut());
  });

  test('skip', ({ useAbortController }) => {
    useAbortController({ onAbort() { note('reason', this.reason.message); } });
    test.skip();
  });
  test.describe(() => {
    test.afterEach(() => timeOut());
    test('afterEach times out', ({ useAbortController }) => {
      useAbortController({ onAbort: () => sleep(500).then(() => note('onAbort', 'awaited')) });
    });
  });
  test('failure', ({ useAbortController }) => {
    useAbortController({ onAbort() { throw new Error('first'); } });
    useAbortController({ async onAbort() { await sleep(10); throw new Error('second'); } });
    useAbortController({ onAbort() { note('reason', this.reason.message); } });
    throw new Error('its own');
  });
  test.describe(() => {
    test.afterEach(async () => note('afterEach', await ask('/')));
    test('abortTest', async ({ useAbortController }) => {
      const controller = useAbortController({ abortTest: true });
      setTimeout(() => controller.abort('the app crashed'), 10);
      await never;
    });
    test('abortTest on the last line', ({ useAbortController }) => {
      useAbortController({ abortTest: true }).abort(new Error('at once'));
    });
    test('abortTest with a time', async ({ useSignalWithTimeout }) => {
      useSignalWithTimeout(10, { abortTest: true });
      await never;
    });
  });
  test('a rejection of its own', async ({ signal }) => {
    Promise.reject(new Error('nobody handles this'));
    await sleep(600_000, null, { signal });
  });
`;

const run = shared(async () => {
  const specs = { 'a.spec.ts': PASSING, 'b.spec.ts': FAILING };
  const project = createProject({ ...recordingOutcomes(), 'help.ts': HELP, ...specs });
  return outcomesOf(project, (await project.playwright(['test'], { env })).output);
});

describe('under plain playwright test', () => {
  test.each(titlesIn(PASSING))('%s', async (title) => {
    expect((await run())(title)).toMatchObject(PASSED);
  });

  test('a timeout closes what fetch, axios, timers and Playwright were given the signal for, before afterEach', async () => {
    const outcome = (await run())('timeout');
    expect(outcome).toMatchObject({ status: 'timedOut', errors: ['Test timeout of 1ms exceeded.'] });
    expect(notesOf(outcome)).toEqual({
      reason: 'TimeoutError | timedOut | The test timed out. Test timeout of 1ms exceeded.',
      timer: 'AbortError',
      afterEach: 'closed',
      afterAll: 'false',
    });
  });

  test('a soft failure does not abort, and does not hide a later timeout', async () => {
    expect(notesOf((await run())('soft failure, then timeout'))).toMatchObject({
      'after the failure': 'false',
      reason: expect.stringContaining('timedOut'),
      afterEach: 'closed',
    });
  });

  test('a signal that only afterEach asks for knows of the timeout', async () => {
    expect(notesOf((await run())('timeout with no signal of its own'))).toEqual({ status: 'timedOut' });
  });

  test('onAbort is awaited even when afterEach has used up the time', async () => {
    expect(notesOf((await run())('afterEach times out'))).toEqual({ onAbort: 'awaited' });
  });

  test('the reason tells a skip from a failure', async () => {
    const outcome = await run();
    expect(notesOf(outcome('skip')).reason).toBe('The test ended: it was skipped.');
    expect(notesOf(outcome('failure')).reason).toBe('The test ended: it failed.');
  });

  test('each onAbort that throws is reported', async () => {
    expect((await run())('failure').errors).toEqual([
      'Error: its own',
      'PwlabsError: 2 onAbort callbacks threw:\n  first\n  second',
    ]);
  });

  test.each([
    ['abortTest', 'the app crashed'],
    ['abortTest on the last line', 'at once'],
    ['abortTest with a time', "The signal's timeout of 10 ms was exceeded."],
  ])('%s stops and fails the test with the reason, and afterEach still runs', async (title, reason) => {
    const outcome = (await run())(title);
    expect(outcome).toMatchObject({ status: 'failed', errors: [`Error: The test was aborted: ${reason}`] });
    expect(notesOf(outcome)).toEqual({ afterEach: 'ok' });
  });

  test("a test's own unhandled rejection still fails it", async () => {
    const { status, errors } = (await run())('a rejection of its own');
    expect([status, errors[0]]).toEqual(['failed', 'Error: nobody handles this']);
  });
});

describe('an interrupted test has its request closed before afterEach', () => {
  const waiting = (name: string) => `${IMPORTS}
    test.afterEach(async ({ signal }) => note(signal.reason.status, await ask('/closed/${name}')));
    test('waits', async ({ signal }) => void (await fetch(url + '/hang/${name}', { signal })));
  `;

  test('on Ctrl-C', async () => {
    const project = createProject({ ...recordingOutcomes(), 'help.ts': HELP, 'a.spec.ts': waiting('ctrl-c') });
    const cli = project.start(['test'], { env });
    await Promise.race([server.seen('open ctrl-c'), cli.done]);
    cli.killGroup('SIGINT');
    const { code, output } = await cli.done;
    const outcome = outcomesOf(project, output)('waits');
    expect([code, outcome.status, notesOf(outcome)]).toEqual([130, 'interrupted', { interrupted: 'closed' }]);
  });

  test('on --max-failures', async () => {
    const project = createProject({
      ...recordingOutcomes(),
      'help.ts': HELP,
      'a.spec.ts': waiting('max'),
      'b.spec.ts': `${IMPORTS} test('fails', async () => expect(await ask('/opened/max')).toBe(''));`,
    });
    const { output } = await project.playwright(['test', '--workers=2', '--max-failures=1'], { env });
    expect(notesOf(outcomesOf(project, output)('waits'))).toEqual({ interrupted: 'closed' });
  });
});
