import path from 'node:path';
import { isFile } from '../../shared/system/files.js';

/** In the order that Compose tries them. */
const NAMES = ['compose.yaml', 'compose.yml', 'docker-compose.yml', 'docker-compose.yaml'];

/** The names of the files that Compose would take in a folder: the main one, then its override. */
export function composeFilesIn(dir: string): string[] {
  const first = (names: string[]): string[] => names.filter((name) => isFile(path.join(dir, name))).slice(0, 1);
  const main = first(NAMES);
  return main.length > 0 ? [...main, ...first(NAMES.map((name) => name.replace('.', '.override.')))] : [];
}
