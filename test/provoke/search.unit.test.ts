// The search on its own. A model of a suite and its server takes the place of the engine; test/engine has the real one.
import { expect, test, vi } from 'vitest';
import { PROVOKED, SKIPPED } from '../../src/provoke/marks.js';
import { provoke } from '../../src/provoke/search/search.js';
import { attemptOf, recordOf } from '../support/records.js';

/** Each test is a function of its cause, the server's state and the number of its run, which gives whether it passes. */
async function search(suite, causes, { records = {}, batchResults = () => ({}), marks, signal, ...request } = {}) {
  const tests = Object.keys(suite).map((title, index) => recordOf(title, { line: index + 1, ...records[title] }));
  const runs = {};
  let [server, restarts] = [{}, 0];
  const run = (test, cause) => {
    const [title] = test.titlePath;
    runs[title] = (runs[title] ?? 0) + 1;
    const annotations = marks ?? [{ type: PROVOKED, description: cause }];
    return attemptOf(test, suite[title]({ cause, server, run: runs[title] }) ? 'passed' : 'failed', {
      cause,
      annotations,
    });
  };
  for (const test of tests) run(test);
  const runner = {
    list: async () => ({ tests }),
    async runBatch({ tests: some, cause, needsFreshState }) {
      if (needsFreshState) [server, restarts] = [{}, restarts + 1];
      return { attempts: some.map((test) => run(test, cause)), ...batchResults(cause) };
    },
  };
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const provoked = await provoke(
    runner,
    { args: [], playwright: {}, signal: signal ?? new AbortController().signal },
    {
      causes,
      passed: tests.map((test) => ({ test, ms: 1000 })),
      unsound: new Set(),
      workers: 1,
      startUpMs: 60_000,
      ...request,
    },
  );
  const printed = stderr.mock.calls.join('');
  stderr.mockRestore();
  const fragile = tests.flatMap(({ key, titlePath }) =>
    provoked.fragile.has(key) ? [[titlePath[0], provoked.fragile.get(key)]] : [],
  );
  return { ...provoked, fragile: Object.fromEntries(fragile), runs, restarts, printed };
}

const sound = () => true;
const addsToAnEmptyList = ({ server }) => !server.isFilled && Object.assign(server, { isFilled: true });

test('a test is fragile if it fails twice under a cause and then passes without it, and is tried no further', async () => {
  const suite = { once: ({ run }) => run !== 2, racy: ({ cause }) => !cause, sound };
  const { fragile, runs, restarts, gaps, ending } = await search(suite, ['slow-network', 'slow-page']);
  expect(fragile).toEqual({ racy: expect.objectContaining({ cause: 'slow-network', at: 'a.spec.ts:1' }) });
  expect(fragile.racy.replay).toMatch(/a.spec.ts:2 --provoke-with=slow-network$/);
  expect({ runs, restarts, gaps, ending }).toEqual({
    runs: { once: 4, racy: 4, sound: 3 },
    restarts: 0,
    gaps: [],
    ending: 'finished',
  });
});

test('a test that fails without the cause too, even from fresh state, is named and not judged', async () => {
  const { fragile, gaps } = await search({ 'for good': ({ run }) => run === 1 }, ['slow-test']);
  expect([fragile, gaps]).toEqual([{}, [expect.stringContaining('no cause can be blamed for "for good"')]]);
});

test('a test that cannot run twice on one server is tried from fresh state, and is not blamed on a cause', async () => {
  const { fragile, gaps, restarts, attempts } = await search({ adds: addsToAnEmptyList, sound }, [
    'slow-page',
    'slow-test',
  ]);
  expect({ fragile, gaps, restarts }).toEqual({ fragile: {}, gaps: [], restarts: 2 });
  expect(attempts.map(({ outcome }) => outcome)).toEqual(Array(4).fill('passed'));
});

test('a fragile test is found though its failure spoils the server', async () => {
  const leavesAMess = ({ cause, server }) => {
    server.isSpoilt ||= cause === 'slow-test';
    return !server.isSpoilt;
  };
  expect((await search({ leavesAMess }, ['slow-test'])).fragile).toMatchObject({ leavesAMess: { cause: 'slow-test' } });
});

test('a test is not blamed for what the failure of another has left on the server', async () => {
  // It sets a flag, and clears it at its end, which it does not reach under a cause.
  const togglesAFlag = ({ cause, server }) => !Object.assign(server, { flag: cause }).flag;
  const suite = { first: togglesAFlag, innocent: ({ server }) => !server.flag, last: togglesAFlag };
  expect(Object.keys((await search(suite, ['slow-test'])).fragile)).toEqual(['first', 'last']);
});

test('a test that clears up after itself is not blamed for what a failure before it has left', async () => {
  const spoils = ({ cause, server }) => !Object.assign(server, { flag: server.flag ?? cause }).flag;
  const clearsUp = ({ server }) => !server.flag || !Object.assign(server, { flag: undefined });
  expect(Object.keys((await search({ spoils, clearsUp }, ['slow-test'])).fragile)).toEqual(['spoils']);
});

test('order finds a test that needs another, and one that another spoils', async () => {
  const suite = {
    reads: ({ server }) => !server.isDark,
    signsUp: ({ server }) => Object.assign(server, { hasUser: true }),
    logsIn: ({ server }) => server.hasUser,
    darkens: ({ server }) => Object.assign(server, { isDark: true }),
  };
  const { fragile } = await search(suite, ['order']);
  expect(Object.keys(fragile)).toEqual(['reads', 'logsIn']);
  expect(fragile.reads.when).toContain('"darkens"');
  expect(fragile.logsIn.when).toBe('it runs without the tests before it');
});

test('a test that opts out or has failed takes its serial group with it', async () => {
  const serial = (id) => ({ serial: { id } });
  const records = { a: { tags: ['@no-provoke'], ...serial('1') }, b: serial('1'), c: serial('2'), d: serial('2') };
  const suite = { a: sound, b: sound, c: sound, d: sound, e: sound };
  const { runs, printed } = await search(suite, ['slow-test'], { records, unsound: new Set([recordOf('c').key]) });
  expect(runs).toEqual({ a: 1, b: 1, c: 1, d: 1, e: 2 });
  expect(printed).toContain('provoking 1 test; 1 tagged @no-provoke');
});

test('parallel is skipped for tests that run on one worker', async () => {
  const { printed, runs } = await search({ sound }, ['parallel'], { records: { sound: { mayOverlap: false } } });
  expect([printed, runs]).toEqual([
    expect.stringMatching(/parallel +skipped, since these tests run on one worker/),
    { sound: 1 },
  ]);
});

test('no more than 25 failures are looked into', async () => {
  const suite = Object.fromEntries(Array.from({ length: 27 }, (_, index) => [`t${index}`, ({ cause }) => !cause]));
  const { fragile, gaps } = await search(suite, ['slow-test']);
  expect([Object.keys(fragile).length, gaps]).toEqual([25, [expect.stringContaining('2 more tests failed once')]]);
});

test.for([
  [[], 'pwlabs reaches only a `test` that is imported'],
  [[PROVOKED, SKIPPED].map((type) => ({ type, description: 'it needs Chromium' })), 'it needs Chromium'],
])('a cause that did not reach a test says so: %j', async ([marks, reason]) => {
  const { gaps, attempts } = await search({ sound }, ['slow-page'], { marks });
  expect([gaps, attempts]).toEqual([
    [expect.stringContaining(`slow-page was skipped for 1 test, since ${reason}`)],
    [],
  ]);
});

test('a batch that dies costs its cause, and the search is not finished', async () => {
  const batchResults = (cause) => (cause === 'slow-page' ? { failure: 'it died.' } : {});
  expect(await search({ racy: ({ cause }) => !cause }, ['slow-page', 'slow-test'], { batchResults })).toMatchObject({
    ending: 'broken',
    gaps: ['slow-page could not be tried in full: it died.'],
    fragile: { racy: { cause: 'slow-test' } },
  });
});

test('a signal ends the search, and what it has found is kept', async () => {
  const stop = new AbortController();
  const batchResults = (cause) => cause === 'slow-page' && stop.abort();
  const suite = { racy: ({ cause }) => !cause, sound };
  expect(
    await search(suite, ['slow-network', 'slow-page', 'slow-test'], { batchResults, signal: stop.signal }),
  ).toMatchObject({
    ending: 'interrupted',
    gaps: [expect.stringContaining('provoking was interrupted')],
    fragile: { racy: { cause: 'slow-network' } },
    runs: { sound: 3 },
  });
});

test('the estimate counts the measured start-up for each restart, and only then', async () => {
  const suite = { a: sound, b: sound };
  expect((await search(suite, ['slow-page', 'slow-test'])).printed).toContain(
    'should take about 12 s, with starting up.',
  );
  expect((await search(suite, ['order'])).printed).toContain(
    'about 1 min 6 s, with starting up, and 1 restart of 1 min for order',
  );
});

test('a budget goes to the most urgent tests, and to no cause whose restarts it cannot hold', async () => {
  const { runs, gaps, ending } = await search({ a: sound, b: sound }, ['slow-test', 'order'], {
    deadline: Date.now() + 5900,
  });
  expect({ runs, ending }).toEqual({ runs: { a: 2, b: 1 }, ending: 'finished' });
  expect(gaps).toEqual([
    'the budget had no time to try "b" under slow-test.',
    'the budget had no time to try "a", "b" under order.',
  ]);
});
