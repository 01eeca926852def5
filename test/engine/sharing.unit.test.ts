import { expect, test } from 'vitest';
import { canHostAt, longestHosting, sharedEnvOf } from '../../src/run/engine/sharing.js';
import { attemptOf, recordOf } from '../support/records.js';

/** A host with one test in each of four projects, of which those in `envs` have run, each in a worker of its own. */
function journalOf(envs: Record<string, object>, more = {}) {
  const tests = ['setup', 'web', 'api', 'cleanup'].map((project) => recordOf('a', { project }));
  const attempts = tests.flatMap((test, worker) => (envs[test.project] ? attemptOf(test, 'passed', { worker }) : []));
  const workerEnvs = new Map(tests.map(({ project }, worker) => [worker, envs[project]]));
  return { tests, attempts, workerEnvs, teardownProjects: ['cleanup'], ...more };
}

test.for([
  ['teardown-project', { setup: {}, web: {}, api: {} }, {}, true],
  ['teardown-project', { setup: {}, web: {}, api: {} }, { hasProjectServers: true }, true],
  ['teardown-project', { setup: {}, web: {} }, {}, false],
  ['global-teardown', { setup: {}, web: {} }, {}, true],
  ['global-teardown', { setup: {}, web: {} }, { hasProjectServers: true }, false],
  ['global-teardown', { setup: {}, web: {}, api: {}, cleanup: {} }, {}, false],
  ['global-teardown', {}, {}, false],
])('before %s, having run %j, with %j, it can host: %s', ([checkpoint, envs, more, canHost]) => {
  expect(canHostAt(checkpoint, journalOf(envs, more))).toBe(canHost);
});

test("a guest gets the variables of the host's workers, unless two projects disagree or one did not run", () => {
  const journal = journalOf({
    setup: { TOKEN: 'old' },
    web: { TOKEN: 'new', URL: 'x', TEST_WORKER_INDEX: '1' },
    api: { URL: 'x', TEST_WORKER_INDEX: '2', PWLABS_RUN: '/tmp/a' },
  });
  expect(sharedEnvOf(['web', 'api'], journal)).toEqual({ TOKEN: 'new', URL: 'x' });
  expect(sharedEnvOf(['web', 'setup'], journal)).toBeUndefined();
  expect(sharedEnvOf(['web', 'cleanup'], journal)).toBeUndefined();
});

test.for([
  [0, Infinity],
  [30_000, -30_000],
  [3_600_000, 2_880_000],
])('under a global timeout of %d ms, a host serves for %d ms', ([globalTimeout, ms]) => {
  expect(longestHosting({ globalTimeout })).toBe(ms);
});
