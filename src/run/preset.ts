import type { PlaywrightTestConfig } from '@playwright/test';
import type { RunInfo } from '../contract/run.js';
import { chromiumOnPath, hasOwnChromium, withChromium } from '../playwright/launch/chromium.js';
import { withReporters } from '../playwright/reporting/reporters.js';
import { injectFixtures, playwright } from '../playwright/workers/runtime.js';
import { say } from '../shared/terminal.js';
import { presetsFor } from './features.js';

/** An enumerable symbol: it survives `{ ...config }`, and Playwright ignores it. */
const APPLIED = Symbol.for('pwlabs.applied');

/** Gives the `test` of `@playwright/test` the automatic fixtures of the run's features. */
export function injectPreset(run: RunInfo): void {
  injectFixtures(presetsFor(run).flatMap(({ fixtures }) => (fixtures ? [fixtures] : [])));
}

/** The user's Playwright config with what the run's features add to it. Applying it twice changes nothing. */
export function applyPreset(run: RunInfo, config: PlaywrightTestConfig): PlaywrightTestConfig {
  if (APPLIED in config) return config;
  const presets = presetsFor(run);
  const configured = presets.reduce((result, preset) => preset.configure?.(result) ?? result, withBrowser(run, config));
  return { ...withReporters(configured, presets), [APPLIED]: true } as PlaywrightTestConfig;
}

/** Whether this is Playwright's main process; its workers and loaders are forked with a channel to it. */
export function isRunner(): boolean {
  return !process.send;
}

function withBrowser(run: RunInfo, config: PlaywrightTestConfig): PlaywrightTestConfig {
  // The projects that `--browser` makes would each inherit the path.
  if (run.playwright.browser !== undefined && run.playwright.browser !== 'chromium') return config;
  if (hasOwnChromium(playwright().chromium.executablePath())) return config;
  const found = chromiumOnPath();
  const changed = found ? withChromium(config, found) : config;
  if (changed !== config && isRunner() && run.mode !== 'list') {
    say(`Playwright's own Chromium is not installed; using ${found}.`);
  }
  return changed;
}
