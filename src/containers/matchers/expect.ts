import type { Expect, ExpectMatcherState, MatcherReturnType } from '@playwright/test';
import { playwright } from '../../playwright/workers/runtime.js';
import type { Inspection } from '../engine/inspect.js';
import type { ContainerLike } from '../per-test/declared-container.js';
import { hasText, isSameText } from './text.js';
import { type Finding, judgeEventually, judgeNow, nameOf } from './verdict.js';

type Now<Args extends unknown[]> = (
  this: ExpectMatcherState,
  container: ContainerLike,
  ...args: Args
) => MatcherReturnType;
type Eventually<Args extends unknown[]> = (
  this: ExpectMatcherState,
  container: ContainerLike,
  ...args: Args
) => Promise<MatcherReturnType>;
type Port = number | `${number}/${'tcp' | 'udp'}`;

/** The async ones retry until the timeout of `expect`. */
export type ContainerMatchers = {
  /** Its process exists, even if it is paused. */
  toBeContainerRunning: Eventually<[]>;
  /** It is running and not paused. */
  toBeContainerStarted: Eventually<[]>;
  /** It has exited, or has been removed. */
  toBeContainerStopped: Eventually<[]>;
  toBeContainerHealthy: Eventually<[]>;
  toMatchContainerLogMessage: Eventually<[expected: string | RegExp, collator?: Intl.Collator]>;
  /** Without a user: it or its image names one. */
  toHaveContainerUser: Eventually<[user?: string, collator?: Intl.Collator]>;
  toMatchContainerUser: Eventually<[expected: string | RegExp, collator?: Intl.Collator]>;
  toHaveContainerLabel: Now<[key: string, value?: string, collator?: Intl.Collator]>;
  /** The name has no leading slash. */
  toHaveContainerName: Now<[name: string, collator?: Intl.Collator]>;
  toMatchContainerName: Now<[expected: string | RegExp, collator?: Intl.Collator]>;
  toHaveContainerNetwork: Now<[name: string, collator?: Intl.Collator]>;
  /** This port of the container is published. */
  toBeContainerPort: Now<[port: Port]>;
  /** This port is published at a port of the host within the bounds, which are included. */
  toMatchContainerPortInRange: Now<[port: Port, range?: { min?: number | null; max?: number | null }]>;
};

const matchers: ContainerMatchers = {
  toBeContainerRunning: statusMatcher('toBeContainerRunning', ['running', 'paused', 'restarting']),
  toBeContainerStarted: statusMatcher('toBeContainerStarted', ['running']),
  toBeContainerStopped: statusMatcher('toBeContainerStopped', ['exited', 'dead', 'removing', 'removed']),

  toBeContainerHealthy(container) {
    const claim = { state: this, name: 'toBeContainerHealthy', container, expected: 'healthy', wanted: '"healthy"' };
    return judgeEventually(claim, (found) => {
      const actual =
        statusOf(found) === 'running' ? (found?.State.Health?.Status ?? 'no health check') : statusOf(found);
      return { pass: actual === 'healthy', actual };
    });
  },

  toMatchContainerLogMessage(container, expected, collator) {
    const name = 'toMatchContainerLogMessage';
    return judgeEventually({ state: this, name, container, expected }, async (found, engine) => {
      if (!found) return removed(this);
      const { readLog, withoutSecrets } = await import('../engine/output.js');
      const { lastLines } = await import('../start/failures.js');
      const log = await readLog(engine, found.Id);
      const actual = lastLines(withoutSecrets(log, found)).join('\n');
      return { pass: hasText(log, expected, collator), actual, shown: actual };
    });
  },

  toHaveContainerUser(container, user, collator) {
    const wanted = user === undefined ? 'any user' : undefined;
    return judgeEventually({ state: this, name: 'toHaveContainerUser', container, expected: user, wanted }, (found) => {
      if (!found) return removed(this);
      const actual = found.Config.User;
      return { pass: user === undefined ? actual !== '' : isSameText(actual, user, collator), actual };
    });
  },

  toMatchContainerUser(container, expected, collator) {
    return judgeEventually({ state: this, name: 'toMatchContainerUser', container, expected }, (found) =>
      found ? { pass: hasText(found.Config.User, expected, collator), actual: found.Config.User } : removed(this),
    );
  },

  toHaveContainerLabel(container, key, value, collator) {
    const expected = value === undefined ? key : { [key]: value };
    return judgeNow({ state: this, name: 'toHaveContainerLabel', container, expected }, () => {
      const labels = container.getLabels();
      if (!Object.hasOwn(labels, key)) {
        return { pass: false, actual: labels, shown: `only the labels ${Object.keys(labels).join(', ')}` };
      }
      const found = labels[key] ?? '';
      return { pass: value === undefined || isSameText(found, value, collator), actual: { [key]: found } };
    });
  },

  toHaveContainerName(container, expected, collator) {
    return judgeNow({ state: this, name: 'toHaveContainerName', container, expected }, () => ({
      pass: isSameText(nameOf(container), expected, collator),
      actual: nameOf(container),
    }));
  },

  toMatchContainerName(container, expected, collator) {
    return judgeNow({ state: this, name: 'toMatchContainerName', container, expected }, () => ({
      pass: hasText(nameOf(container), expected, collator),
      actual: nameOf(container),
    }));
  },

  toHaveContainerNetwork(container, expected, collator) {
    return judgeNow({ state: this, name: 'toHaveContainerNetwork', container, expected }, () => {
      const actual = container.getNetworkNames();
      return { pass: actual.some((network) => isSameText(network, expected, collator)), actual };
    });
  },

  toBeContainerPort(container, port) {
    const claim = { state: this, name: 'toBeContainerPort', container, expected: port };
    return judgeNow({ ...claim, wanted: `port ${port} published` }, () => publishedWithin(container, port));
  },

  toMatchContainerPortInRange(container, port, range) {
    const [min, max] = [range?.min ?? 1, range?.max ?? 65_535];
    const claim = { state: this, name: 'toMatchContainerPortInRange', container, expected: { min, max } };
    const wanted = `port ${port} published at ${min} to ${max}`;
    return judgeNow({ ...claim, wanted }, () => publishedWithin(container, port, (at) => at >= min && at <= max));
  },
};

export const expect: Expect<ContainerMatchers> = playwright().expect.extend(matchers);

function statusMatcher(name: string, statuses: readonly string[]): Eventually<[]> {
  return function (container) {
    const wanted = statuses.map((status) => `"${status}"`).join(' or ');
    return judgeEventually({ state: this, name, container, expected: statuses, wanted }, (found) => ({
      pass: statuses.includes(statusOf(found)),
      actual: statusOf(found),
    }));
  };
}

function statusOf(container: Inspection | undefined): string {
  return container?.State.Status ?? 'removed';
}

/** Fails with and without `.not`: a log that is gone does not show that a line was never written. */
function removed({ isNot }: ExpectMatcherState): Finding {
  return { pass: isNot, actual: undefined, shown: 'nothing, since the container has been removed' };
}

function publishedWithin(container: ContainerLike, port: Port, isInRange = (_: number) => true): Finding {
  try {
    const actual = container.getMappedPort(port as number);
    return { pass: isInRange(actual), actual, shown: `published at ${actual}` };
  } catch {
    return { pass: false, actual: undefined, shown: 'not published' };
  }
}
