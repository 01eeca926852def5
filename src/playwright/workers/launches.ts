import type { Browser, BrowserContext, BrowserType } from '@playwright/test';

/**
 * Lets `prepare` see each browser of a type before a test does, with its context where that is persistent. It wraps the
 * launcher and not the `browser` fixture, which a suite may replace or do without.
 */
export function watchLaunches(
  type: BrowserType,
  prepare: (browser: Browser, persistent: BrowserContext | undefined) => Promise<void>,
): void {
  for (const method of ['launch', 'launchPersistentContext', 'connect', 'connectOverCDP'] as const) {
    const open = type[method] as (...args: unknown[]) => ReturnType<BrowserType[typeof method]>;
    Object.assign(type, {
      async [method](...args: unknown[]) {
        const opened = await open.apply(type, args);
        const [browser, persistent] = 'browser' in opened ? [opened.browser(), opened] : [opened];
        if (browser) await prepare(browser, persistent);
        return opened;
      },
    });
  }
}
