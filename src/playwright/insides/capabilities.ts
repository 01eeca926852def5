// Every use of something that Playwright does not publish. Each row has a probe in probes/suite.ts.

import { PwlabsError } from '../../shared/errors.js';
import { memoize } from '../../shared/memoize.js';
import { warn } from '../../shared/terminal.js';
import { playwrightVersion } from './installation.js';

export const CAPABILITIES = {
  'fixture injection': {
    members: 'a writable `test` export',
    neededBy: ['abort.requests', 'auth', 'burnIn.provoke', 'burnIn.budget'],
    without: "specs that import `test` from '@playwright/test' get none of pwlabs' fixtures",
  },
  'test events': {
    members: 'writes to `status`, `errors` and `duration` of TestInfo',
    neededBy: ['abort.requests', 'burnIn.provoke'],
    without: "a timeout cancels no request, and a provoked test's clean-up is disturbed too",
  },
  'fixture context': {
    members: 'a read of `testInfo.workerIndex` before each fixture',
    neededBy: ['abort.requests'],
    without: "a test's timeout also cancels the requests of its fixtures",
  },
  'call interception': {
    members: "`_connection.sendMessageToServer`, `_type` and the protocol's method names",
    neededBy: ['burnIn.provoke'],
    without: 'every cause but `order` is skipped',
  },
  'extended timeouts': {
    members: 'timeouts that use the global `setTimeout` and `performance.now`',
    neededBy: ['burnIn.provoke'],
    without: 'every cause but `order` is skipped, since added time would count against timeouts',
  },
  'test order': {
    members: '`_currentSuite`, `_parallelMode`, `_projectId` and `_locks`',
    neededBy: ['burnIn.provoke'],
    without: 'tests cannot be reordered, and provoking stops with an error',
  },
  'job order': {
    members: '`_currentSuite`, and the call of `allTests` in `createTestGroups`',
    neededBy: ['burnIn.budget'],
    without: 'a budget may be spent on repeats before every test has run once',
  },
  'API traffic': {
    members: "`_connection.sendMessageToServer` and the protocol's `fetch`",
    neededBy: ['auth'],
    without: 'a logout through `request` is not noticed, so later tests get the ended session',
  },
  'untraced logins': {
    members: '`_instrumentation` and `_localUtils.addStackToTracingNoReply`',
    neededBy: ['auth'],
    without: 'workers refuse to log in, since reports and traces would show the password',
  },
  'hidden steps': {
    members: '`_wrapApiCall`',
    neededBy: ['auth'],
    without: "pwlabs' own calls appear among a test's steps",
  },
} as const;

export type Capability = keyof typeof CAPABILITIES;

export const CURE = 'Upgrade pwlabs, or install an earlier Playwright on which `pwlabs doctor` passes this check.';

export function missingError(name: Capability): PwlabsError {
  const what = `the capability "${name}" does not work with Playwright ${playwrightVersion()}`;
  return new PwlabsError(`${what}: ${CAPABILITIES[name].without}.`, { cure: CURE });
}

/** Warns once a process. */
export const warnMissing: (name: Capability) => void = memoize((name: Capability) => warn(missingError(name).message));
