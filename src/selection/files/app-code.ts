// Tells the app's own code from what tests read. `src/cart.vue` is code, and `db/migrations/1.js` is data.

import { existsSync } from 'node:fs';
import path from 'node:path';
import { isSource } from '../../shared/system/paths.js';

export const APP_FOLDERS = /^(src|app|apps|lib|packages)$/;
const OTHER_CODE = /\.(vue|svelte|astro|html|s?css|sass|less|php|py|rb|go|rs|java|kt|cs)$/;
const MIGRATION = /[\\/]migrations[\\/][^\\/]+$/;

/** Whether a folder is the repository's root, a package, or has a name such as `src`. */
export function holdsApp(root: string, dir: string): boolean {
  return dir === root || APP_FOLDERS.test(path.basename(dir)) || existsSync(path.join(dir, 'package.json'));
}

/** Whether a file is source code in any language. A migration counts as data, whatever its language. */
export function isCode(file: string): boolean {
  return (isSource(file) || OTHER_CODE.test(file)) && !MIGRATION.test(file);
}
