import path from 'node:path';
import { ANY_TEXT, titlesMatch } from '../../playwright/layout/narrow-config.js';
import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import type { Hit, Tie } from '../hits.js';
import type { Inputs, RecordedChange, RecordedCoverage, RecordedTest } from '../inputs.js';
import { allTestFiles, specsOf } from '../suite.js';

/** The title paths of each spec's tests; undefined where they could not be listed. */
type Titles = Map<string, string[][] | undefined>;

/**
 * The tests that ran each changed function of the app when the profile was recorded, and the tests that are newer than
 * the profile. `served` ties a web server's changed code to every spec, and is dropped where the profile has that code.
 */
export async function recordedTies(inputs: Inputs, served: Tie): Promise<Tie[]> {
  const { suite, settings, sources, changes, recording } = inputs;
  if (!recording) return [served];
  const testFiles = allTestFiles(suite);
  const edited = changes.filter(({ file }) => !testFiles.has(file) && sources.editOf(file));
  if (edited.length === 0) return [served];
  const lookUp = await recording.lookUp(sources);
  const first = edited.find(({ file }) => lookUp(file))?.file;
  if (first === undefined) return [served];

  const titles = await titlesOf(inputs, recording);
  const fileOf = memoize((spec) => path.join(suite.root, spec));
  // A test that has been renamed since is selected as one that the profile does not have.
  const exists = ({ spec, titlePath }: RecordedTest): boolean =>
    titles.get(fileOf(spec))?.some((each) => titlesMatch(each, titlePath)) ?? testFiles.has(fileOf(spec));
  const known = new Map<string, RecordedChange>();
  for (const { file } of edited) {
    const change = lookUp(file, exists);
    if (change) known.set(file, change);
  }

  // A new file runs only through a change to one that imports it.
  const isKnown = (file: string): boolean =>
    known.has(file) || (isSource(file) && sources.textBefore(file) === undefined);
  const withoutServer = served.from.every(isKnown) ? recording.testsWithoutServer() : undefined;
  const hitOf = (from: string, why: string, file: string, titlePath?: string[]): Hit => ({
    file,
    why: [sources.nameOf(from), why, sources.nameOf(file)],
    distance: 1,
    tests: titlePath && settings.precision === 'test' && titles.get(file) ? [titlePath] : undefined,
    isRecorded: true,
  });

  // Most tests ran many of the files, and need only one hit.
  const hits = new Map<string, Hit>();
  const hitsOf = (from: string, tests: readonly RecordedTest[]): Hit[] =>
    tests.flatMap(({ spec, titlePath, why }) => {
      const key = [spec, ...titlePath].join('\n');
      if (!hits.has(key)) hits.set(key, hitOf(from, why, fileOf(spec), titlePath));
      return hits.get(key) ?? [];
    });
  const ties = [...known].map(([file, { tests }]) => ({ from: tracedWith(file, known), hits: hitsOf(file, tests) }));
  for (const own of groupBy([...hits.values()], ({ file }) => file)) {
    const chosen = new Set(own.map(({ tests }) => tests?.[0]?.join('\n')));
    const isWhole = titles.get(own[0].file)?.every((titlePath) => chosen.has(titlePath.join('\n')));
    if (isWhole) for (const hit of own) hit.tests = undefined;
  }

  // These tests may run the change. Nothing shows that they do, so they trace no file.
  const unserved = (withoutServer ?? [])
    .filter(exists)
    .map((test) => ({ ...test, why: 'recorded without the server' }));
  const server = served.from.find((file) => known.has(file));
  const newer = [...specsOf(suite)].flatMap((file) =>
    unrecordedAmong(titles.get(file), recording.titlesIn(sources.nameOf(file))).map((titlePath) =>
      hitOf(first, 'not in the profile', file, titlePath),
    ),
  );
  return [
    ...(withoutServer ? [] : [served]),
    ...ties,
    { from: [], hits: [...(server ? hitsOf(server, unserved) : []), ...newer] },
  ];
}

/**
 * The files that the tests of one changed file account for: that file, and the files whose new names it uses. A file
 * with any edit that reaches no test stays untraced, whatever its other edits select.
 */
function tracedWith(file: string, known: ReadonlyMap<string, RecordedChange>): string[] {
  const traced = new Set(known.get(file)?.untested.length === 0 ? [file] : []);
  for (const user of traced) {
    for (const [other, { untested, usedBy }] of known)
      if (untested.length === 0 && usedBy.includes(user)) traced.add(other);
  }
  return [...traced];
}

/** The tests that each recorded spec has now. */
async function titlesOf({ suite, sources, loader }: Inputs, recording: RecordedCoverage): Promise<Titles> {
  const titles: Titles = new Map();
  // Where a loop or a helper declares the tests, only Playwright can list them.
  const generated: string[] = [];
  for (const file of specsOf(suite)) {
    const recorded = recording.titlesIn(sources.nameOf(file));
    if (recorded.length === 0) continue;
    const declared = sources.moduleOf(file).tests.map(({ titlePath }) => titlePath);
    const texts = new Set(declared.map((titlePath) => titlePath.join('\n')));
    if (recorded.some((titlePath) => !texts.has(titlePath.join('\n')))) generated.push(file);
    titles.set(file, declared);
  }
  const listing = generated.length > 0 ? await loader?.list(generated) : undefined;
  for (const file of generated) {
    const listed = listing?.tests.filter((test) => test.file === file).map(({ titlePath }) => titlePath) ?? [];
    // The run's filters may keep a test out of the list.
    const literal = titles.get(file)?.filter((titlePath) => !titlePath.join().includes(ANY_TEXT)) ?? [];
    titles.set(file, listing && !listing.error ? [...listed, ...literal] : undefined);
  }
  return titles;
}

/** The tests that the profile has no record of. An undefined entry stands for all of a spec's. */
function unrecordedAmong(titles: string[][] | undefined, recorded: string[][]): (string[] | undefined)[] {
  return titles?.filter((titlePath) => !recorded.some((each) => titlesMatch(titlePath, each))) ?? [undefined];
}
