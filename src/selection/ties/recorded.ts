import path from 'node:path';
import { type Module, STATE } from '../../graph/model.js';
import { titlesMatch } from '../../playwright/layout/narrow-config.js';
import { isSource } from '../../shared/system/paths.js';
import type { Hit, Tie } from '../hits.js';
import type { Inputs, RecordedCoverage } from '../inputs.js';
import { allTestFiles, specsOf } from '../suite.js';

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
  const testsFor = await recording.lookUp(sources);
  const known = edited.flatMap(({ file }) => {
    const tests = testsFor(file);
    return tests ? { from: file, tests } : [];
  });
  if (known.length === 0) return [served];

  // A new file runs only through a change to one that imports it.
  const isKnown = (file: string): boolean =>
    isSource(file) && (sources.textBefore(file) === undefined || known.some(({ from }) => from === file));
  const withoutServer = served.from.every(isKnown) ? recording.testsWithoutServer() : undefined;
  for (const each of known.filter(({ from }) => served.from.includes(from))) {
    each.tests.push(...(withoutServer ?? []).map((test) => ({ ...test, why: 'recorded without the server' })));
  }

  const hit = (from: string, why: string, file: string, titlePath: string[] | undefined): Hit => ({
    file,
    why: [sources.nameOf(from), why, sources.nameOf(file)],
    distance: 1,
    tests: titlePath && settings.precision === 'test' ? testsToRun(sources.moduleOf(file), titlePath) : undefined,
  });
  // Most tests ran many of the files, and need only one hit.
  const hits = new Map<string, Hit>();
  const ties = known.map(({ from, tests }) => ({
    from: [from],
    hits: tests.flatMap(({ spec, titlePath, why }) => {
      const key = [spec, ...titlePath].join('\n');
      const file = hits.get(key)?.file ?? path.join(suite.root, spec);
      if (!hits.has(key) && testFiles.has(file)) hits.set(key, hit(from, why, file, titlePath));
      return hits.get(key) ?? [];
    }),
  }));

  const from = known.map((each) => each.from);
  const newer = await unrecordedTests(inputs, recording);
  return [
    ...(withoutServer ? [] : [served]),
    ...ties,
    { from, hits: newer.map(({ file, titlePath }) => hit(from[0] ?? '', 'not in the profile', file, titlePath)) },
  ];
}

/** The tests that the profile has no record of. With no `titlePath`, all of a spec's. */
async function unrecordedTests(
  { suite, sources, loader }: Inputs,
  recording: RecordedCoverage,
): Promise<{ file: string; titlePath?: string[] }[]> {
  const specs = [...specsOf(suite)];
  const recordedIn = (file: string): string[][] => recording.titlesIn(sources.nameOf(file));
  const isUnrecorded = ({ file, titlePath }: { file: string; titlePath: string[] }): boolean =>
    !recordedIn(file).some((recorded) => titlesMatch(titlePath, recorded));
  const recorded = specs.filter((file) => recordedIn(file).length > 0);
  const declaredIn = (file: string): { file: string; titlePath: string[] }[] =>
    sources.moduleOf(file).tests.map(({ titlePath }) => ({ file, titlePath }));

  // Where a loop or a helper declares the tests, only Playwright can list them.
  const isGenerated = (file: string): boolean => {
    const titles = new Set(declaredIn(file).map(({ titlePath }) => titlePath.join('\n')));
    return recordedIn(file).some((titlePath) => !titles.has(titlePath.join('\n')));
  };
  const generated = new Set(recorded.filter(isGenerated));
  const listing = generated.size > 0 ? await loader?.list([...generated]) : undefined;
  return [
    ...specs
      .filter((file) => recordedIn(file).length === 0 || (listing?.error && generated.has(file)))
      .map((file) => ({ file })),
    ...[...recorded.flatMap(declaredIn), ...(listing?.tests.filter(({ file }) => generated.has(file)) ?? [])].filter(
      isUnrecorded,
    ),
  ];
}

/** Undefined for the whole file, as when the test has been renamed since. */
function testsToRun({ tests, units }: Module, recorded: string[]): string[][] | undefined {
  return !units.has(STATE) && tests.some(({ titlePath }) => titlesMatch(titlePath, recorded)) ? [recorded] : undefined;
}
