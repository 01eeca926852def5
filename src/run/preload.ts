// Loaded through NODE_OPTIONS under `withPwlabs`. An ES config has imported Playwright before `withPwlabs` is called,
// too early for the injected fixtures; this puts them into each worker before its config is loaded.
import { currentRun } from '../contract/handoff.js';

// Web servers inherit the variable too, and must not load Playwright.
const run = process.send ? currentRun() : undefined;
if (run?.pid === process.ppid) {
  const { injectPreset }: typeof import('./preset.js') = require('./preset.js');
  injectPreset(run);
}
