// The ties between a changed file and a spec that no code shows.
import path from 'node:path';
import { titleSource } from '../../playwright/narrow-config.js';
import { snapshotsAmong } from '../../playwright/snapshots.js';
import type { FileChange, Recording } from '../../shared/recording.js';
import type { Module } from '../analysis/model.js';
import { STATE } from '../analysis/model.js';
import { matcherOf } from '../patterns.js';
import type { Settings } from '../settings.js';
import type { Hit } from './hits.js';
import type { Suite } from './suite.js';

/** A hit, and the changed file that it starts from. */
export interface Tie extends Hit {
  from: string;
}

type NameOf = (file: string) => string;

export function snapshotTies(changed: readonly string[], { projects, configDir }: Suite, nameOf: NameOf): Tie[] {
  return projects
    .flatMap((project) => snapshotsAmong(changed, project, configDir))
    .map(({ file, spec }) => ({ from: file, file: spec, why: [nameOf(file), nameOf(spec)], distance: 1 }));
}

export function triggerTies(
  changed: readonly string[],
  testFiles: readonly string[],
  { changed: pattern, specs }: Settings['triggers'][number],
  nameOf: NameOf,
): Tie[] | undefined {
  const [first, ...others] = changed.filter(matcherOf(pattern));
  if (!first) return undefined;
  const note = `trigger ${pattern.globs.join()}`;
  const tie = (from: string, file: string): Tie => ({
    from,
    file,
    why: [nameOf(from), note, nameOf(file)],
    distance: 1,
  });
  const files = testFiles.filter(matcherOf(specs));
  return files.flatMap((file) => [first, ...others].map((from) => tie(from, file)));
}

/** The tests that ran a changed app file when the profile was recorded. */
export function recordedTies(
  change: FileChange,
  recording: Recording,
  root: string,
  moduleOf: (spec: string) => Module | undefined,
): Tie[] {
  return (recording.testsFor(change) ?? []).map(({ spec, titlePath, why }) => {
    const file = path.join(root, spec);
    const module = moduleOf(file);
    const tests = module && testsToRun(module, titlePath);
    return { from: path.join(root, change.file), file, why: [change.file, why, spec], distance: 1, tests };
  });
}

/** A test with those that it cannot run without; undefined for the whole file, as when it has been renamed since. */
function testsToRun({ tests, units }: Module, recorded: string[]): string[][] | undefined {
  const fits = (title: string, index: number): boolean =>
    new RegExp(`^${titleSource(title)}$`, 's').test(recorded[index] ?? '');
  const declared = tests.filter(({ titlePath }) => titlePath.length === recorded.length && titlePath.every(fits));
  if (declared.length === 0 || units.has(STATE)) return undefined;
  const group = tests.filter((test) => test.serial && declared.some(({ serial }) => serial === test.serial));
  return group.length > 0 ? group.map(({ titlePath }) => titlePath) : [recorded];
}
