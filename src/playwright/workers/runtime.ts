import { playwrightEntry } from '../insides/installation.js';
import { replaceTestExport } from '../insides/test-export.js';

type Playwright = typeof import('@playwright/test');

const INJECTED = Symbol.for('pwlabs.injected');

/**
 * The project's own Playwright. Use this and not a value import: in a workspace the copy nearest to pwlabs can be
 * another one, which Playwright refuses, and an import at the top of a file would load it in the CLI too.
 */
export function playwright(): Playwright {
  return require(playwrightEntry());
}

/**
 * Makes `import { test } from '@playwright/test'` give a `test` with these fixtures, once a process.
 * ES modules see it only if none has imported Playwright yet; the default import never does.
 */
export function injectFixtures(all: readonly object[]): void {
  const exports = playwright();
  if (INJECTED in exports) return;
  Reflect.set(exports, INJECTED, true);
  replaceTestExport(all.reduce<Playwright['test']>((base, fixtures) => base.extend(fixtures), exports.test));
}
