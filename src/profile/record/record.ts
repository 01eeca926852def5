import type { Run } from '../../contract/run.js';
import type { ReportedResults } from '../../contract/tests.js';
import { headCommit } from '../../git/history.js';
import { repositoryFiles } from '../../git/work-tree.js';
import { hasRun } from '../../judge/tally.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { say, warn } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';
import { type Collected, collectCoverage } from '../mapping/collect.js';
import { serversNote } from '../notes.js';
import { type Entry, type Profile, VERSION } from '../storage/format.js';
import { saveToProfile } from '../storage/save.js';
import { partFile, writeProfile } from '../storage/store.js';
import { normalizePart } from '../storage/update.js';

/** Saves what Playwright's processes have recorded: to the profile, or for a shard to its part file. */
export async function saveRecording(run: Run, exitCode: number, results: ReportedResults): Promise<void> {
  const tests = recordedTests(results, run.dir);
  const finished = tests.filter(({ status }) => status !== 'unfinished').length;
  // A shard that was given no tests still writes its part, or it would be missed when the parts are merged.
  if (!results.status || (finished === 0 && !(results.shard && exitCode === 0))) {
    say(`${finished > 0 ? 'Playwright did not reach its end' : 'no test finished'}, so nothing was recorded.`);
    return;
  }

  const [commit, files] = await Promise.all([headCommit(run.dir), repositoryFiles(run.dir)]);
  const coverage = await collectCoverage(run, files ?? [], tests);
  const server = coverage.servers.size > 0 || undefined;
  const part: Profile = {
    version: VERSION,
    commit,
    recordedAt: new Date().toISOString(),
    part: { ...(results.shard ?? { current: 1, total: 1 }), unfiltered: results.hasWholeSpecs },
    files: coverage.files,
    functions: coverage.functions,
    tests: tests.map(({ id, ...test }) => ({ ...test, ...coverage.tests.get(id), server })),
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

/** Each repeat of each test, with the duration and the status of its last attempt. */
function recordedTests({ tests, attempts }: ReportedResults, dir: string): (Entry & { id: string })[] {
  const lastRuns = new Map(attempts.filter(hasRun).map((attempt) => [attempt.id, attempt]));
  return tests.flatMap(({ ids, spec, rawTitlePath: title, project }) =>
    ids.map((id): Entry & { id: string } => {
      const name = { id, spec: relativePosix(dir, spec), title, project };
      const last = lastRuns.get(id);
      if (!last) return { ...name, ms: 0, status: 'unfinished' };
      return { ...name, ms: Math.max(1, last.ms), status: last.outcome === 'failed' ? 'failed' : undefined };
    }),
  );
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
