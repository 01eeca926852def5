import { constants, copyFileSync, mkdirSync, openAsBlob } from 'node:fs';
import path from 'node:path';
import { filesUnder } from '../../shared/system/files.js';

const EDGE_BYTES = 4096;

/** The blob reports in a folder and below it. Traces are archives too, and downloaded artifacts may hold some. */
export async function blobReportsIn(folder: string): Promise<string[]> {
  const archives = filesUnder(path.resolve(folder)).filter((file) => file.endsWith('.zip'));
  const found = new Map<string, string>();
  for (const file of archives.sort()) {
    const edges = await edgesOf(file);
    // One that has a report's usual name is taken even if it is damaged, to be refused later. A copy counts once.
    if (/^report\b/.test(path.basename(file)) || /report[\w-]*\.jsonl/.test(edges)) found.set(edges, file);
  }
  return [...found.values()];
}

/** Copies reports into a new folder, since `merge-reports` reads one folder, and unpacks them there. */
export function gatherReports(reports: readonly string[], folder: string): void {
  mkdirSync(folder);
  for (const [index, file] of reports.entries()) {
    copyFileSync(file, path.join(folder, `${index}-${path.basename(file)}`), constants.COPYFILE_FICLONE);
  }
}

/** An archive names its first entry at its start, and its last at its end, with a checksum. */
async function edgesOf(file: string): Promise<string> {
  const archive = await openAsBlob(file);
  return Buffer.from(await new Blob([archive.slice(0, EDGE_BYTES), archive.slice(-EDGE_BYTES)]).arrayBuffer()).toString(
    'latin1',
  );
}
