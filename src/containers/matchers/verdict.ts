import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import type { ExpectMatcherState, MatcherReturnType } from '@playwright/test';
import type { Engine } from '../engine/client.js';
import type { Inspection } from '../engine/inspect.js';
import type { ContainerLike } from '../per-test/declared-container.js';

const PAUSES_MS = [50, 100, 250];
const LONGEST_PAUSE_MS = 500;

export interface Finding {
  pass: boolean;
  actual: unknown;
  /** Printed in place of `actual`. */
  shown?: string;
}

export interface Claim {
  state: ExpectMatcherState;
  name: string;
  container: ContainerLike;
  expected: unknown;
  /** Printed in place of `expected`. */
  wanted?: string;
}

/** Judges a claim from what is known of the container. */
export function judgeNow(claim: Claim, observe: () => Finding): MatcherReturnType {
  checkReceived(claim);
  return verdict(claim, observe());
}

/** Asks the engine until the claim holds (or with `.not`, fails), or `expect` times out. A removed one is undefined. */
export async function judgeEventually(
  claim: Claim,
  observe: (container: Inspection | undefined, engine: Engine) => Finding | Promise<Finding>,
): Promise<MatcherReturnType> {
  checkReceived(claim);
  const { isNot, timeout } = claim.state;
  const deadline = timeout > 0 ? performance.now() + timeout : Number.POSITIVE_INFINITY;
  const { findEngine } = await import('../engine/find.js');
  const { inspectContainer } = await import('../engine/inspect.js');
  const engine = await findEngine();
  for (let attempt = 0; ; attempt++) {
    const finding = await observe(await inspectContainer(engine, claim.container.getId()), engine);
    const left = deadline - performance.now();
    if (finding.pass !== isNot || left <= 0) return verdict(claim, finding, timeout);
    await sleep(Math.min(PAUSES_MS[attempt] ?? LONGEST_PAUSE_MS, left));
  }
}

/** Throws, since a failed match would pass under `.not`. */
function checkReceived({ name, container }: Claim): void {
  if (typeof container?.getId === 'function' && typeof container.getName === 'function') return;
  const hint = container instanceof Promise ? ' Is an await missing?' : '';
  throw new TypeError(`${name} needs a started container, and received ${inspect(container, { depth: -1 })}.${hint}`);
}

function verdict(claim: Claim, { pass, actual, shown }: Finding, timeout?: number): MatcherReturnType {
  const { state, name, container, expected, wanted } = claim;
  const { isNot, utils } = state;
  const message = (): string =>
    [
      utils.matcherHint(name, 'container', wanted ? '' : 'expected', { isNot }),
      '',
      `Container: ${nameOf(container)}`,
      `Expected: ${isNot ? 'not ' : ''}${wanted ?? utils.printExpected(expected)}`,
      `Received: ${shown ?? utils.printReceived(actual)}`,
      ...(timeout ? [`Timeout: ${timeout}ms`] : []),
    ].join('\n');
  return { name, pass, expected, actual, message };
}

/** The engine puts a slash before a name. */
export function nameOf(container: ContainerLike): string {
  return container.getName().replace(/^\//, '');
}
