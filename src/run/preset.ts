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
  const own = withBrowser(run, narrowed(run, config));
  const configured = presets.reduce((result, preset) => preset.configure?.(result) ?? result, own);
  return { ...withReporters(configured, presets), [APPLIED]: true } as PlaywrightTestConfig;
}

/** Whether this is Playwright's main process; its workers and loaders are forked with a channel to it. */
export function isRunner(): boolean {
  return !process.send;
}

/** A worker is told which tests to run, and needs no narrowing. */
function narrowed({ batch, playwright }: RunInfo, config: PlaywrightTestConfig): PlaywrightTestConfig {
  if (!batch?.narrowing || !isRunner()) return config;
  const {
    narrowConfig,
  }: typeof import('../playwright/layout/narrow-config.js') = require('../playwright/layout/narrow-config.js');
  return narrowConfig(config, batch.narrowing, playwright.configDir);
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
