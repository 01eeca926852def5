import { constants, copyFileSync, mkdirSync, openAsBlob } from 'node:fs';
import path from 'node:path';
import { filesUnder } from '../../shared/system/files.js';

const EDGE_BYTES = 4096;

/** The blob reports in a folder and below it. Traces are archives too, and downloaded artifacts may hold some. */
export async function blobReportsIn(folder: string): Promise<string[]> {
  const archives = filesUnder(path.resolve(folder)).filter((file) => file.endsWith('.zip'));
  const found: string[] = [];
  // One that has a report's usual name is taken unread, so that a damaged one is not passed over.
  for (const file of archives.sort())
    if (/^report\b/.test(path.basename(file)) || (await holdsReport(file))) found.push(file);
  return found;
}

/** Copies reports into a new folder, since `merge-reports` reads one folder, and unpacks them there. */
export function gatherReports(reports: readonly string[], folder: string): void {
  mkdirSync(folder);
  for (const [index, file] of reports.entries()) {
    copyFileSync(file, path.join(folder, `${index}-${path.basename(file)}`), constants.COPYFILE_FICLONE);
  }
}

/** An archive names its first entry at its start, and its last at its end. */
async function holdsReport(file: string): Promise<boolean> {
  const archive = await openAsBlob(file);
  const edges = await Promise.all([archive.slice(0, EDGE_BYTES).text(), archive.slice(-EDGE_BYTES).text()]);
  return edges.some((edge) => /report[\w-]*\.jsonl/.test(edge));
}
