import { existsSync } from 'node:fs';
import path from 'node:path';
import { cosmiconfigSync } from 'cosmiconfig';
import { PwlabsError } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { readText } from '../shared/system/read-text.js';

export const CONFIG_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs', '.json', '.yaml', '.yml'];
const PLACES = [...CONFIG_EXTENSIONS.map((extension) => `pwlabs.config${extension}`), 'package.json'];

/** The config in a folder or above it, as far up as the nearest package.json. */
export function findConfig(from: string): string | undefined {
  // The search only names the file: it is read once its folder is known to hold no second one.
  const loader = (file: string): unknown => (holdsConfig(file) ? { pwlabs: {} } : {});
  const found = cosmiconfigSync('pwlabs', {
    searchStrategy: 'project',
    searchPlaces: PLACES,
    ignoreEmptySearchPlaces: false,
    loaders: Object.fromEntries(CONFIG_EXTENSIONS.map((extension) => [extension, loader])),
  }).search(from);
  if (!found) return undefined;

  const all = configsIn(path.dirname(found.filepath));
  if (all.length > 1) {
    throw new PwlabsError(`there is more than one config: ${all.map(displayPath).join(' and ')}.`, {
      cure: 'Remove all but one, or name one with --pwlabs-config.',
    });
  }
  return all[0];
}

/** Every pwlabs config in one folder. */
export function configsIn(dir: string): string[] {
  return PLACES.map((name) => path.join(dir, name)).filter((file) => existsSync(file) && holdsConfig(file));
}

function holdsConfig(file: string): boolean {
  if (path.basename(file) !== 'package.json') return true;
  const text = readText(file, 5);
  try {
    return JSON.parse(text).pwlabs !== undefined;
  } catch {
    // Reading it as the config says what is wrong with it.
    return true;
  }
}
