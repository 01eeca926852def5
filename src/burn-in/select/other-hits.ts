// The ties between a changed file and a spec that no code shows.

import path from 'node:path';
import type { Recording } from '../../contract/recording.js';
import { titleSource } from '../../playwright/layout/narrow-config.js';
import { snapshotsAmong } from '../../playwright/layout/snapshots.js';
import { contentOf } from '../../shared/system/files.js';
import { type Module, STATE } from '../analysis/model.js';
import type { Hit, NameOf } from './hits.js';
import type { Inputs } from './inputs.js';
import { matcherOf } from './patterns.js';

/** Some changed files, and the hits that they give. */
export interface Tie {
  from: string[];
  hits: Hit[];
}

/** Snapshots, triggers and the recorded profile. */
export function otherTies(inputs: Inputs, nameOf: NameOf): { ties: Tie[]; warnings: string[] } {
  const { suite, settings, changes, sources, recording } = inputs;
  const testFiles = new Set(suite.projects.flatMap(({ files }) => files));
  const others = changes.map(({ file }) => file).filter((file) => !testFiles.has(file));
  const hit = (from: string, file: string, ...note: string[]): Hit => ({
    file,
    why: [nameOf(from), ...note, nameOf(file)],
    distance: 1,
  });

  const ties: Tie[] = suite.projects
    .flatMap((project) => snapshotsAmong(others, project, suite.configDir))
    .map(({ file, spec }) => ({ from: [file], hits: [hit(file, spec)] }));

  const warnings: string[] = [];
  for (const { changed, specs } of settings.triggers) {
    const from = changes
      .map(({ file }) => file)
      .filter(matcherOf(changed))
      .filter(sources.editOf);
    const [first] = from;
    if (!first) continue;
    const hits = [...testFiles].filter(matcherOf(specs)).map((file) => hit(first, file, `trigger ${changed.globs}`));
    if (hits.length === 0) warnings.push(`the trigger "${changed.globs}" matched a change, but names no spec.`);
    ties.push({ from, hits });
  }

  const recorded = recording ? recordedTies(others.filter(sources.editOf), recording, testFiles, inputs, nameOf) : [];
  return { ties: [...ties, ...recorded], warnings };
}

/** The tests that ran each changed app file when the profile was recorded. */
function recordedTies(
  changed: readonly string[],
  recording: Recording,
  testFiles: ReadonlySet<string>,
  { suite, settings, sources, before }: Inputs,
  nameOf: NameOf,
): Tie[] {
  // Most tests ran many of the files, and need only one hit.
  const known = new Map<string, Hit>();
  return changed.map((from) => {
    const recorded = recording.testsFor({ file: nameOf(from), before: before.get(from), after: contentOf(from) }) ?? [];
    const hits = recorded.flatMap(({ spec, titlePath, why }) => {
      const key = [spec, ...titlePath].join('\n');
      const file = known.get(key)?.file ?? path.join(suite.root, spec);
      if (!known.has(key) && testFiles.has(file)) {
        const tests = settings.precision === 'file' ? undefined : testsToRun(sources.moduleOf(file), titlePath);
        known.set(key, { file, why: [nameOf(from), why, spec], distance: 1, tests });
      }
      return known.get(key) ?? [];
    });
    return { from: [from], hits };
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
