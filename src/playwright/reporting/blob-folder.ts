import path from 'node:path';
import { nearestManifest } from '../../shared/system/files.js';

/** Where the blob reporter writes, unless the config gives it a place of its own. */
export function blobFolder(configDir: string, env: NodeJS.ProcessEnv): string {
  if (env.PLAYWRIGHT_BLOB_OUTPUT_FILE) return path.resolve(env.PLAYWRIGHT_BLOB_OUTPUT_FILE, '..');
  if (env.PLAYWRIGHT_BLOB_OUTPUT_DIR) return path.resolve(env.PLAYWRIGHT_BLOB_OUTPUT_DIR);
  return path.resolve(path.dirname(nearestManifest(configDir) ?? '.'), 'blob-report');
}
