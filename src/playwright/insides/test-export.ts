import { warnMissing } from './capabilities.js';
import { playwrightEntry } from './installation.js';

/** Replaces the `test` that Playwright exports. */
export function replaceTestExport(test: object): void {
  Reflect.set(require(playwrightEntry()), 'test', test);
  if (require(playwrightEntry()).test !== test) warnMissing('fixture injection');
}
