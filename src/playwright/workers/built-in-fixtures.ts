/** The fixtures that are set up only for a test that asks, each with those of them that it asks for in turn. */
export const ON_DEMAND = new Map<string, readonly string[]>([
  ['page', ['context']],
  ['context', ['browser']],
  ['browser', []],
  ['request', []],
]);

/** The others. Playwright's automatic fixtures read them, so an override reaches every test. */
export const ALWAYS_USED = new Set(
  `acceptDownloads actionTimeout baseURL browserName bypassCSP channel clientCertificates colorScheme connectOptions
  contextOptions contrast defaultBrowserType deviceScaleFactor extraHTTPHeaders forcedColors geolocation hasTouch
  headless httpCredentials ignoreHTTPSErrors isMobile javaScriptEnabled launchOptions locale locateOnlyVisible
  navigationTimeout offline permissions playwright proxy reducedMotion reuseContext screen screenshot serviceWorkers
  storageState testIdAttribute timezoneId trace userAgent video viewport`.split(/\s+/),
);

export function isBuiltIn(fixture: string): boolean {
  return ON_DEMAND.has(fixture) || ALWAYS_USED.has(fixture);
}
