// The last resort. A file in a test folder is probably used by tests, even if no code shows which tests read it.

import path from 'node:path';
import { memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { ancestorsOf, isWithin } from '../../shared/system/paths.js';
import { holdsApp } from '../files/app-code.js';
import { FAR, type Tie } from '../hits.js';
import type { Inputs } from '../inputs.js';
import { allTestFiles, type Suite } from '../suite.js';

const TOOL_SETTINGS = /^\.(git|eslint|prettier|editorconfig|DS_Store)/;
const TEST_FOLDER = /^(tests?|specs?|e2e|__tests__|playwright|integration)$|[-_.](tests?|e2e)$/i;

/** Ties each changed file that is in a test folder, and `isUnexplained`, to the nearest specs. */
export function nearestTies({ suite, changes, sources }: Inputs, isUnexplained: (file: string) => boolean): Tie[] {
  const { nameOf } = sources;
  const [nearestTo, testFiles] = [nearestSpecs(suite), allTestFiles(suite)];
  // Files with the same nearest specs need only one hit for each.
  const ties = new Map<string[], Tie>();
  for (const { file } of changes) {
    const specs = testFiles.has(file) || TOOL_SETTINGS.test(path.basename(file)) ? [] : nearestTo(file);
    if (specs.length === 0 || !isUnexplained(file)) continue;
    const why = (spec: string): string[] => [nameOf(file), 'tied to no spec, so the nearest run', nameOf(spec)];
    if (!ties.has(specs))
      ties.set(specs, { from: [], hits: specs.map((spec) => ({ file: spec, why: why(spec), distance: FAR })) });
    ties.get(specs)?.from.push(file);
  }
  return [...ties.values()];
}

/** Gives the function that finds the specs nearest to a file of a test folder. It finds none for any other file. */
function nearestSpecs(suite: Suite): (file: string) => string[] {
  const specs = [...new Set(suite.projects.flatMap(({ role, files }) => (role === 'setup' ? [] : files)))];
  const specsUnder = memoize((_dir): string[] => []);
  for (const spec of specs) for (const dir of ancestorsOf(path.dirname(spec))) specsUnder(dir).push(spec);
  const testDirs = [...new Set(suite.projects.map(({ testDir }) => realPathOf(testDir)))];
  const packages = testDirs.filter((dir) => holdsApp(suite.root, dir));
  const folders = testDirs.filter((dir) => !packages.includes(dir));
  // In a testDir that holds the app too, only a folder's name can show that it is for tests.
  const isTestFolder = (dir: string): boolean =>
    folders.includes(dir) ||
    (TEST_FOLDER.test(path.basename(dir)) && packages.some((other) => other !== dir && isWithin(other, dir)));

  return (file) => {
    const above = ancestorsOf(path.dirname(file));
    const inTestFolder = above.slice(0, above.findLastIndex(isTestFolder) + 1);
    return inTestFolder.map(specsUnder).find((some) => some.length > 0) ?? [];
  };
}
