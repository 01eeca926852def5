import type { Run } from '../../contract/run.js';
import type { ReportedResults } from '../../contract/tests.js';
import { headCommit } from '../../git/history.js';
import { repositoryFiles } from '../../git/work-tree.js';
import { hasRun } from '../../judge/tally.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { say, warn } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';
import { collectCoverage } from '../credit/collect.js';
import { serversNote } from '../notes.js';
import { type Entry, type Profile, VERSION } from '../storage/format.js';
import { saveToProfile } from '../storage/save.js';
import { partFile, writeProfile } from '../storage/store.js';
import { normalizePart } from '../storage/update.js';
import { reportServers, reportUnmapped } from './findings.js';

/** These decide how everything is built and run, so the tests that happen to read one are not all that it affects. */
const BUILD_SETTINGS = /(^|\/)(package|[jt]sconfig[^/]*)\.json$/;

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
  const coverage = await collectCoverage(run, files?.filter((file) => !BUILD_SETTINGS.test(file)) ?? [], tests);
  const server = [...coverage.servers].some((place) => place !== undefined) || undefined;
  const part: Profile = {
    version: VERSION,
    commit,
    recordedAt: new Date().toISOString(),
    part: { ...(results.shard ?? { current: 1, total: 1 }), unfiltered: results.hasWholeSpecs },
    files: coverage.files,
    functions: coverage.functions,
    tests: tests.map(({ id, ...test }) => ({ ...test, ...coverage.tests.get(id), server, reads: true })),
  };

  if (results.shard) {
    const file = partFile(run.dir, results.shard);
    writeProfile(file, normalizePart(part));
    say(`recorded ${count(finished, 'test')} in ${displayPath(file)}. Join the shards with \`pwlabs profile merge\`.`);
  } else {
    say(`recorded ${count(finished, 'test')} in ${saveToProfile(run.dir, [part])}.`);
  }
  if (!files) {
    warn('git lists no files here, so only durations were recorded. Record in a git repository.');
    return;
  }
  const servers = serversNote.read(run) ?? [];
  reportUnmapped(coverage, [...servers.map(({ dir }) => dir), run.dir]);
  reportServers(coverage, servers);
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
