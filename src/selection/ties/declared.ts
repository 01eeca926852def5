// The ties that a config declares, and no code shows.
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { snapshotsAmong } from '../../playwright/layout/snapshots.js';
import { testMatcherOf } from '../../playwright/layout/test-files.js';
import { contentOf, nearestManifest } from '../../shared/system/files.js';
import { isManifest } from '../../shared/system/paths.js';
import type { Hit, Tie } from '../hits.js';
import type { Inputs } from '../inputs.js';
import { matcherOf } from '../patterns.js';
import { allTestFiles } from '../suite.js';
import { generatedTies } from './generated.js';
import { stackTies } from './stack.js';

/** Ties by snapshots, the `type` of a package.json, a deleted setup file, triggers, containers and generators. */
export function declaredTies(inputs: Inputs): { ties: Tie[]; warnings: string[] } {
  const { suite, settings, changes, sources } = inputs;
  const { nameOf } = sources;
  const testFiles = allTestFiles(suite);
  const others = changes.map(({ file }) => file).filter((file) => !testFiles.has(file));
  const hit = (from: string, file: string, ...note: string[]): Hit => ({
    file,
    why: [nameOf(from), ...note, nameOf(file)],
    distance: 1,
  });

  const ties: Tie[] = suite.projects
    .flatMap((project) => snapshotsAmong(others, project, suite.configDir))
    .map(({ file, spec }) => ({ from: [file], hits: [hit(file, spec)] }));

  const typeIn = (text = ''): string => parse(text)?.type ?? 'commonjs';
  for (const manifest of others.filter(
    (file) => isManifest(file) && typeIn(sources.textBefore(file)) !== typeIn(contentOf(file)),
  )) {
    const inPackage = [...testFiles].filter((file) => nearestManifest(path.dirname(file)) === manifest);
    ties.push({ from: [manifest], hits: inPackage.map((file) => hit(manifest, file, 'a new "type"')) });
  }

  const deleted = changes.filter(({ now }) => now === 'deleted').map(({ file }) => file);
  for (const { files, setups } of suite.projects) {
    for (const from of setups.flatMap((setup) => deleted.filter(testMatcherOf(setup)))) {
      ties.push({ from: [from], hits: files.map((file) => hit(from, file, 'deleted from a setup project')) });
    }
  }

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

  return { ties: [...ties, ...stackTies(inputs), ...generatedTies(inputs)], warnings };
}
