import { existsSync } from 'node:fs';
import path from 'node:path';

/** Where the blob reporter writes, unless the config gives it a place of its own. */
export function blobFolder(configDir: string, env: NodeJS.ProcessEnv): string {
  if (env.PLAYWRIGHT_BLOB_OUTPUT_FILE) return path.resolve(env.PLAYWRIGHT_BLOB_OUTPUT_FILE, '..');
  if (env.PLAYWRIGHT_BLOB_OUTPUT_DIR) return path.resolve(env.PLAYWRIGHT_BLOB_OUTPUT_DIR);
  return path.resolve(packageFolderOf(configDir) ?? '.', 'blob-report');
}

function packageFolderOf(dir: string): string | undefined {
  if (existsSync(path.join(dir, 'package.json'))) return dir;
  return dir === path.dirname(dir) ? undefined : packageFolderOf(path.dirname(dir));
}
