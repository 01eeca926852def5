// The tests prefer Chromium's headless shell, the build that Playwright itself installs for headless runs. It opens a
// page for a quarter of the CPU time that the full browser needs. run/drop-in.test.ts and the smoke suite use the full one.
import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { chromiumOnPath } from '../../src/playwright/launch/chromium.js';
import { programsOnPath } from '../../src/shared/system/programs.js';

const [headlessShell] = programsOnPath('chromium-headless-shell');

export const BROWSER: string | undefined = headlessShell ?? chromiumOnPath();

/** Gives a PATH on which `chromium` is the headless shell, for the projects that leave it to pwlabs to find a browser. */
export function pathWithHeadlessShell(sandbox: string): string | undefined {
  if (!headlessShell) return process.env.PATH;
  const dir = path.join(sandbox, 'browser');
  mkdirSync(dir);
  symlinkSync(headlessShell, path.join(dir, 'chromium'));
  return `${dir}${path.delimiter}${process.env.PATH}`;
}
