import type { Run } from '../../contract/run.js';
import { headCommit } from '../../git/history.js';
import { repositoryFiles } from '../../git/work-tree.js';
import { displayPath } from '../../shared/system/paths.js';
import { say, warn } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';
import { type Collected, collectCoverage } from '../mapping/collect.js';
import { resultsNote, serversNote } from '../notes.js';
import { type Profile, VERSION } from '../storage/format.js';
import { saveToProfile } from '../storage/save.js';
import { partFile, writeProfile } from '../storage/store.js';
import { normalizePart } from '../storage/update.js';

/** Saves what Playwright's processes have recorded: to the profile, or for a shard to its part file. */
export async function saveRecording(run: Run, exitCode: number): Promise<void> {
  const results = resultsNote.read(run);
  const finished = results?.tests.filter(({ status }) => status !== 'unfinished').length ?? 0;
  // A shard that was given no tests still writes its part, or it would be missed when the parts are merged.
  if (!results || (finished === 0 && !(results.shard && exitCode === 0))) {
    say('no test finished, so nothing was recorded.');
    return;
  }

  const [commit, files] = await Promise.all([headCommit(run.dir), repositoryFiles(run.dir)]);
  const coverage = await collectCoverage(run, files ?? [], results.tests);
  const server = coverage.servers.size > 0 || undefined;
  const part: Profile = {
    version: VERSION,
    commit,
    recordedAt: new Date().toISOString(),
    part: { ...(results.shard ?? { current: 1, total: 1 }), unfiltered: results.unfiltered },
    files: coverage.files,
    functions: coverage.functions,
    tests: results.tests.map(({ id, ...test }) => ({ ...test, ...coverage.tests.get(id), server })),
  };

  if (results.shard) {
    const file = partFile(run.dir, results.shard);
    writeProfile(file, normalizePart(part));
    say(`recorded ${count(finished, 'test')} in ${displayPath(file)}. Join the shards with \`pwlabs profile merge\`.`);
  } else {
    say(`recorded ${count(finished, 'test')} in ${saveToProfile(run.dir, [part])}.`);
  }
  reportUnmapped(coverage, files !== undefined);
  if (files) reportServers(coverage, serversNote.read(run) ?? []);
}

function reportServers({ servers, overlaps }: Collected, names: readonly string[]): void {
  if (overlaps)
    say('tests overlapped, and each was credited with all that the server ran meanwhile. --workers=1 is more exact.');
  for (const name of names.filter((_, place) => !servers.has(place))) {
    say(
      `the web server ${name} ran no code of this repository in Node. ` +
        'A server in another language or in a container, or one that was running already, stays untraced.',
    );
  }
}

function reportUnmapped({ unmapped }: Collected, inRepository: boolean): void {
  if (unmapped.length === 0) return;
  if (!inRepository) {
    warn('git lists no files here, so only durations were recorded. Record in a git repository.');
    return;
  }
  const examples = `${unmapped.slice(0, 3).join(', ')}${unmapped.length > 3 ? ', …' : ''}`;
  const finding = `${count(unmapped.length, 'script')} led to no file of the repository: ${examples}`;
  warn(`${finding}\n  If your app is among them, serve it with source maps, or burn-in cannot tie it to tests.`);
}
