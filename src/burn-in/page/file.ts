import path from 'node:path';
import { PwlabsError } from '../../shared/errors.js';
import { contentOf, filesUnder, isFile } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { say } from '../../shared/terminal.js';
import { parseJson } from '../../shared/values.js';
import { writeOutput } from '../report/output-file.js';
import { type Page, VERSION } from './data.js';
import { dataIn, documentOf } from './document.js';

export function writePage(file: string, page: Page): void {
  writeOutput('--html', file, documentOf(page));
  say(`wrote ${displayPath(path.resolve(file))}`);
}

/** The pages in the given files, and the shards' pages in and below the given folders. */
export function readPages(targets: readonly string[]): [Page, ...Page[]] {
  const [first, ...others] = targets.flatMap((target) => {
    if (isFile(target)) return readPage(target) ?? refuse(`${target} is not a burn-in's page.`);
    const pages = filesUnder(target).flatMap((file) => (/\.html?$/i.test(file) && readPage(file)) || []);
    const ofShards = pages.filter(({ selection }) => selection.shard);
    return ofShards.length > 0 ? ofShards : refuse(`there is no shard's page at ${target}.`);
  });
  return first ? [first, ...others] : refuse('no page was named.');
}

function readPage(file: string): Page | undefined {
  const data = dataIn(contentOf(file) ?? '');
  if (data === undefined) return undefined;
  const page = parseJson<Page>(data);
  if (page?.version === VERSION && page.selection && Array.isArray(page.tests)) return page;
  throw new PwlabsError(`${file} is damaged, or was written by a newer pwlabs.`, {
    cure: 'Run the shards and `pwlabs report` with the same version.',
  });
}

function refuse(what: string): never {
  throw new PwlabsError(what, { cure: 'Have each shard write one: pwlabs burn-in --shard=1/3 --html=shard-1.html' });
}
