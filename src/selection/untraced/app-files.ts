// A test's use of a file says nothing of the app's. If a spec imports `src/money.ts`, and so does the app, then a change
// to that file can break any test.

import path from 'node:path';
import { lazily } from '../../shared/memoize.js';
import { contentOf, isFile } from '../../shared/system/files.js';
import { isInstalled, isSource } from '../../shared/system/paths.js';
import type { Inputs } from '../inputs.js';
import { matcherOf } from '../patterns.js';
import type { ProjectSources } from '../sources.js';
import { allTestFiles } from '../suite.js';

const TEST_CODE = /(^|[/._-])(tests?|specs?|e2e|playwright|snapshots|screenshots)[/._-]/i;
const APP_FOLDER = /(^|\/)(src|apps?|packages|public|static)\//;
const BUILD_SETTINGS = /^(package|[jt]sconfig.*)\.json$/;
const SPECIFIERS = /\b(?:from|import|require)\s*\(?\s*['"`]([^'"`\n]+)['"`]/g;
const COMPONENT = /\.(vue|svelte|astro|mdx)$/;

/** Whether a relative path is named as the code and data of tests are. */
export function isTestCode(name: string): boolean {
  return TEST_CODE.test(name);
}

/**
 * Those of some changed files that the app uses too, where neither a trigger nor the profile says for which tests. The
 * profile must say so of each edit.
 * `tracked` are all files of the repository.
 */
export async function untracedInApp(
  { suite, settings, sources, recording }: Inputs,
  files: readonly string[],
  tracked: readonly string[],
): Promise<string[]> {
  const testFiles = allTestFiles(suite);
  const startsApp = suite.webServers.length > 0;
  const isInAppFolder = (file: string): boolean => APP_FOLDER.test(sources.nameOf(file));
  const mayBeOfApp = (file: string): boolean => !testFiles.has(file) && !isTestCode(sources.nameOf(file));
  const triggers = settings.triggers.map(({ changed }) => matcherOf(changed));
  const candidates = files.filter((file) => mayBeOfApp(file) && !triggers.some((matches) => matches(file)));
  if (candidates.length === 0) return [];
  const recordedFor = await recording?.lookUp(sources);

  const importedByApp = lazily(() => {
    const entries = [...testFiles, ...suite.globals];
    const ofTests = new Set([...entries, ...importedFrom(entries, sources)]);
    const appCode = tracked.filter((file) => hasImports(file) && !ofTests.has(file) && mayBeOfApp(file));
    return importedFrom(startsApp ? appCode : appCode.filter(isInAppFolder), sources);
  });
  // No import shows what a server serves, what a build reads, or that a deleted file was a route.
  const isServed = (file: string): boolean =>
    startsApp && !(isSource(file) && isFile(file)) && (isInAppFolder(file) || BUILD_SETTINGS.test(path.basename(file)));
  const canBeImported = (file: string): boolean => isSource(file) || file.endsWith('.json');
  return candidates.filter((file) => {
    const recorded = recordedFor?.(file);
    if (recorded) return recorded.untested.length > 0;
    return isServed(file) || (canBeImported(file) && importedByApp().has(file));
  });
}

function hasImports(file: string): boolean {
  return (isSource(file) || COMPONENT.test(file)) && !isInstalled(file);
}

/** All that some files import, at any depth. It searches their text, since parsing a whole app would take too long. */
function importedFrom(entries: readonly string[], sources: ProjectSources): Set<string> {
  const [importers, imported] = [new Set(entries), new Set<string>()];
  for (const importer of importers) {
    const text = (hasImports(importer) && contentOf(importer)) || '';
    for (const [, specifier = ''] of text.matchAll(SPECIFIERS)) {
      const { file, via } = sources.resolve(specifier, importer);
      if (file) importers.add(file);
      for (const each of file ? [file, ...via] : via) imported.add(each);
    }
  }
  return imported;
}
