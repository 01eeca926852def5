// Playwright's files are recognised by where it is installed. A folder's name proves nothing: many suites have a
// `playwright/lib/` of their own.

import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { currentRun } from '../../contract/handoff.js';
import { lazily } from '../../shared/memoize.js';
import { isWithin, packagePath } from '../../shared/system/paths.js';

type Package = 'playwright-core' | 'playwright' | '@playwright/test' | 'pwlabs';

/** Names the project's Playwright to the probes, which are not part of a run. */
export const ENTRY_VARIABLE = 'PWLABS_PLAYWRIGHT';

/** The module that specs import `test` from. */
export function playwrightEntry(): string {
  return currentRun()?.playwright.entry ?? process.env[ENTRY_VARIABLE] ?? require.resolve('@playwright/test');
}

export function playwrightVersion(): string {
  return require(manifestOf('playwright', playwrightEntry())).version;
}

/** The package of a stack frame's file, which is a URL for an ES module. Undefined for any other code. */
export function packageOf(file: string): Package | undefined {
  const absolute = file.startsWith('file:') ? fileURLToPath(file) : file;
  return installFolders().find(([, folder]) => isWithin(folder, absolute))?.[0];
}

/** Each package is resolved from the one that depends on it, which gives the paths that Node loads and stacks show. */
const installFolders = lazily((): [Package, string][] => {
  const runner = manifestOf('playwright', playwrightEntry());
  // Innermost first, since a package may be installed inside its dependent.
  return [
    ['playwright-core', path.dirname(manifestOf('playwright-core', runner))],
    ['playwright', path.dirname(runner)],
    ['@playwright/test', path.dirname(playwrightEntry())],
    ['pwlabs', packagePath('dist')],
  ];
});

function manifestOf(name: Package, dependent: string): string {
  return createRequire(dependent).resolve(`${name}/package.json`);
}
