import path from 'node:path';
import { burnInSchema } from '../../src/burn-in/schema.js';
import { settingsOf } from '../../src/burn-in/settings.js';
import { changesSince } from '../../src/git/changes.js';
import { trackedFiles } from '../../src/git/work-tree.js';
import { layoutOf } from '../../src/playwright/layout/layout.js';
import { testFilesOf } from '../../src/playwright/layout/test-files.js';
import { selectSpecs } from '../../src/selection/select.js';
import { createProject, type Files, type Options } from '../support/project.js';

export const TEST = `import { test, expect } from '@playwright/test';`;

/** A spec with one test. */
export const spec = (head = '', body = '') => `${TEST}\n${head}\ntest('works', async () => { ${body} });\n`;

/** A file's new content, or the text to replace in it and its replacement. */
export type Edits = Record<string, Files[string] | [from: string, to: string]>;

export function edit(project, edits: Edits) {
  for (const [file, change] of Object.entries(edits)) {
    if (Array.isArray(change) && !project.read(file).includes(change[0])) throw new Error(`No ${change[0]} in ${file}`);
    project.write({ [file]: Array.isArray(change) ? project.read(file).replace(change[0], () => change[1]) : change });
  }
}

/** Selects in this process, from a real repository: many times quicker than the CLI, for tables of cases. */
export async function selectIn(
  project,
  { burnIn = {}, playwright = { testDir: 'tests' }, recording = undefined } = {},
) {
  const { dir } = project;
  const [changes, tracked] = await Promise.all([changesSince(dir, 'HEAD'), trackedFiles(dir)]);
  const layout = layoutOf(playwright, dir);
  const settings = settingsOf({ config: { burnIn: burnInSchema.parse(burnIn) }, dir }, {}, {});
  const { selection, warnings } = await selectSpecs({
    diff: { base: { base: 'main', mergeBase: 'HEAD' }, changes, tracked, warnings: [] },
    settings,
    percentage: settings.percentage,
    suite: {
      root: dir,
      configDir: dir,
      projects: testFilesOf(layout, [], new Set()),
      webServers: layout.webServers,
      fixtureWants: layout.fixtureWants,
      globals: [],
      isWanted: () => true,
    },
    recording,
  });
  return { ...selection, warnings, picked: picked(selection) };
}

export function selectAfter(files: Files, edits: Edits, options?) {
  const project = createProject(files);
  edit(project, edits);
  return selectIn(project, options);
}

/** A selection in short: `a` for all of tests/a.spec.ts, and `a: title` for one test of it. */
function picked({ selected }): string[] {
  return selected.flatMap(({ file, tests }) => {
    const name = path.basename(file).split('.')[0];
    return tests?.map((title) => `${name}: ${title}`).sort() ?? name;
  });
}

/** Runs `pwlabs burn-in --dry-run --json`. */
export async function dryRun(project, args: string[] = [], options?: Options) {
  const { stdout, stderr, code } = await project.pwlabs(['burn-in', '--dry-run', '--json', ...args], options);
  if (!stdout) throw new Error(`It exited ${code}:\n${stderr}`);
  const selection = JSON.parse(stdout);
  return { ...selection, picked: picked(selection), stderr, code };
}
