import type { TestInfo } from '@playwright/test';
import { markFixtures, runningFixture, stuckFixture } from '../playwright/insides/fixture-context.js';
import { watchTest } from '../playwright/workers/test-events.js';
import { type OpenRequest, watchRequests } from './open-requests.js';

/**
 * While `test` runs, cancels its open requests at a timeout; afterwards, reports those that it left open.
 * What a fixture opened and kept is that fixture's to close.
 */
export async function guardRequests(testInfo: TestInfo, test: () => Promise<void>): Promise<void> {
  const owners = new Map<OpenRequest, symbol | undefined>();
  const take = (fixture?: symbol): OpenRequest[] => {
    const taken = [...owners].flatMap(([request, owner]) => (!owner || owner === fixture ? [request] : []));
    for (const request of taken) owners.delete(request);
    return taken.filter((request) => request.isOpen());
  };

  markFixtures(testInfo);
  const unwatchRequests = watchRequests({
    opened(request) {
      // Loaded now, so that it does not delay a cancellation.
      testEnd();
      owners.set(request, runningFixture());
    },
    closed: (request) => owners.delete(request),
  });
  const unwatchTest = watchTest(testInfo, (event) => {
    if (event.type === 'timeout') cancel(testInfo, take(stuckFixture(event.message)), event.message);
  });
  await test();
  unwatchTest();
  unwatchRequests();
  annotate(testInfo, 'unfinished requests', take());
}

function cancel(testInfo: TestInfo, requests: readonly OpenRequest[], timeoutMessage: string): void {
  if (requests.length === 0) return;
  const reason = testEnd().testEndReason('timedOut', timeoutMessage);
  testEnd().containFallout(testInfo, reason);
  for (const request of requests) request.cancel(reason);
  annotate(testInfo, 'cancelled requests', requests);
}

function annotate(testInfo: TestInfo, type: string, requests: readonly OpenRequest[]): void {
  if (requests.length === 0) return;
  const { requestLabel, tally }: typeof import('../shared/request-label.js') = require('../shared/request-label.js');
  const { scrubber }: typeof import('../contract/secrets.js') = require('../contract/secrets.js');
  const labels = requests.map(({ method, url }) => requestLabel(method, url)).map(scrubber().text);
  testInfo.annotations.push({ type, description: tally(labels).join(', ') });
}

/** A worker whose tests make no request never needs it. */
function testEnd(): typeof import('../playwright/workers/test-end.js') {
  return require('../playwright/workers/test-end.js');
}
