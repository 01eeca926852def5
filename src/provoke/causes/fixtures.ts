import type { BrowserContext, Fixtures, TestInfo } from '@playwright/test';
import type { Cause } from '../../contract/provocation.js';
import type { RunInfo } from '../../contract/run.js';
import { scrubber } from '../../contract/secrets.js';
import { interceptCalls } from '../../playwright/insides/calls.js';
import { takeOverDeadlines } from '../../playwright/insides/deadlines.js';
import { isSetUpForOthers } from '../../playwright/layout/projects.js';
import { watchLaunches } from '../../playwright/workers/launches.js';
import { currentTest, watchTest } from '../../playwright/workers/test-events.js';
import type { TestArgs, WorkerArgs } from '../../playwright/workers/test-scope.js';
import { HELD, OPT_OUT, PROVOKED, SKIPPED } from '../marks.js';
import { clock } from './clock.js';
import type { Disturbance, Tools } from './disturbance.js';
import { slowNetwork } from './network/slow-network.js';
import { parallel } from './parallel.js';
import { random } from './random.js';
import { slowPage } from './slow-page.js';
import { slowTest } from './slow-test.js';

/** `self` makes no step at all, in the report or the trace. */
const HIDDEN = { auto: true, box: 'self', timeout: 0 } as const;

const DISTURBANCES = {
  'slow-network': slowNetwork,
  'slow-page': slowPage,
  'slow-test': slowTest,
  parallel,
  clock,
  random,
} satisfies Record<Exclude<Cause, 'order'>, (tools: Tools) => Disturbance>;

interface Disturber {
  prepare(context: BrowserContext): Promise<void>;
  disturb(testInfo: TestInfo, test: () => Promise<void>): Promise<void>;
}

type DisturbingFixtures = Fixtures<
  { _pwlabsDisturbed: undefined },
  { _pwlabsDisturber: Disturber },
  TestArgs,
  WorkerArgs
>;

/** Disturbs each test by one cause. It opens no browser itself. */
export function disturbingFixtures(cause: keyof typeof DISTURBANCES, run: RunInfo): DisturbingFixtures {
  return {
    _pwlabsDisturber: [
      async ({ playwright, browserName, connectOptions }, use) => {
        const calls = interceptCalls();
        const disturbance = calls ? DISTURBANCES[cause]({ run, calls, deadlines: takeOverDeadlines() }) : {};
        const limit = calls
          ? disturbance.limit?.({ name: browserName, isRemote: Boolean(connectOptions) })
          : `Playwright ${run.playwright.version} lacks a capability that pwlabs needs; \`pwlabs doctor\` names it and the cure`;

        const prepared = new WeakSet<BrowserContext>();
        async function prepare(context: BrowserContext): Promise<void> {
          if (limit || prepared.has(context) || isSpared(currentTest())) return;
          prepared.add(context);
          await disturbance.onContext?.(context);
        }
        watchLaunches(playwright[browserName], async (browser, persistent) => {
          if (!limit) await disturbance.onBrowser?.(browser);
          if (persistent) await prepare(persistent);
          const newContext = browser.newContext.bind(browser);
          browser.newContext = async (options) => {
            const context = await newContext(options);
            await prepare(context);
            return context;
          };
        });

        await use({
          prepare,
          async disturb(testInfo, test) {
            testInfo.annotations.push({ type: PROVOKED, description: cause });
            if (limit) testInfo.annotations.push({ type: SKIPPED, description: limit });
            if (!calls) return test();
            const disturbed = await disturbance.onTest?.(testInfo);
            calls.interceptor = disturbed?.intercept;
            const unwatch = watchTest(testInfo, () => {
              unwatch();
              calls.interceptor = undefined;
              for (const description of disturbed?.end?.() ?? [])
                testInfo.annotations.push({ type: HELD, description: scrubber().text(description) });
            });
            await test();
            await disturbed?.settle?.();
          },
        });
      },
      { ...HIDDEN, scope: 'worker' },
    ],
    _pwlabsDisturbed: [
      ({ _pwlabsDisturber: disturber }, use, testInfo) =>
        isSpared(testInfo) ? use(undefined) : disturber.disturb(testInfo, () => use(undefined)),
      HIDDEN,
    ],
    // A context that Playwright reuses, as an editor has it do, is not made by `newContext`.
    context: [
      async ({ context, _pwlabsDisturber: disturber }, use) => {
        await disturber.prepare(context);
        await use(context);
      },
      { scope: 'test', box: 'self' } as { scope: 'test' },
    ],
  };
}

/** A setup project that went wrong in silence would have its dependents blamed. */
function isSpared(testInfo: TestInfo | undefined): boolean {
  if (!testInfo) return false;
  return testInfo.tags.includes(OPT_OUT) || isSetUpForOthers(testInfo.project.name, testInfo.config);
}
