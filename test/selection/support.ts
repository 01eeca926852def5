// Selection in this process: many times quicker than the CLI, for tables of cases.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { burnInSchema } from '../../src/burn-in/schema.js';
import { settingsOf } from '../../src/burn-in/settings.js';
import { loadProject } from '../../src/config/load.js';
import { stackInputs } from '../../src/containers/inputs.js';
import { hasContainers } from '../../src/contract/containers.js';
import { optionValue, parseArguments } from '../../src/playwright/launch/arguments.js';
import { locatePlaywright } from '../../src/playwright/launch/locate.js';
import { layoutOf } from '../../src/playwright/layout/layout.js';
import { readLayout } from '../../src/playwright/layout/read.js';
import { openRecording } from '../../src/profile/lookup/recording.js';
import { readDiff } from '../../src/selection/changes/diff.js';
import { selectSpecs } from '../../src/selection/select.js';
import { readSuite } from '../../src/selection/suite.js';
import { type Edits, edit, picked } from '../burn-in/support.js';
import { cleanEnv, createProject, type Files } from '../support/project.js';

export { edit, spec, TEST } from '../burn-in/support.js';

/** Selects from the uncommitted changes of a real repository. */
export async function selectIn(project, options?) {
  return selectWith(await diffIn({ dir: project.dir, config: {} }), options);
}

/** As `selectIn`, by the project's own config files and some arguments for Playwright. */
export async function selectByConfig({ dir }, words: string[] = []) {
  const [args, cwd] = [parseArguments(words), process.cwd()];
  process.chdir(dir);
  try {
    const project = loadProject({ playwrightArgs: args });
    const playwright = locatePlaywright(project, args);
    const [layout, diff] = await Promise.all([
      readLayout(playwright, { env: cleanEnv(), tsconfig: optionValue(args, '--tsconfig') }),
      diffIn(project),
    ]);
    return await selectFrom(diff, project, { playwright, layout, args });
  } finally {
    process.chdir(cwd);
  }
}

/** Selects after some edits to some files. The edits are the diff, so no repository is needed. */
export function selectAfter(files: Files, edits: Edits, options?) {
  const project = createProject(files, { git: false });
  const edited = Object.keys(edits).sort();
  const before = new Map(edited.filter(project.exists).map((name) => [project.path(name), project.read(name)]));
  edit(project, edits);
  const diff = {
    root: project.dir,
    base: { base: 'main', mergeBase: 'HEAD' },
    changes: edited.map(project.path).map((file) => ({ file, now: existsSync(file) ? 'file' : 'deleted' })),
    tracked: { files: Object.keys({ 'package.json': '', ...files }).map(project.path), links: [] },
    textsBefore: async (changes) => new Map([...before].filter(([file]) => changes.some((it) => it.file === file))),
    warnings: [],
  };
  return selectWith(diff, options);
}

async function diffIn(project) {
  return { ...(await readDiff(project, { dir: project.dir, baseBranch: 'HEAD', outputs: [] })), warnings: [] };
}

/** `playwright` is the value of the Playwright config. `burnIn`, `compose` and `containers` are pwlabs' sections. `recording` stands for a profile. */
function selectWith(
  diff,
  { burnIn = {}, playwright = { testDir: 'tests' }, compose, containers = {}, recording } = {},
) {
  const dir = diff.root;
  const config = { envFiles: [], burnIn: burnInSchema.parse(burnIn), compose, containers };
  const project = { dir, config, configFile: hasContainers(config) ? path.join(dir, 'pwlabs.config.json') : undefined };
  return selectFrom(
    diff,
    project,
    { playwright: { configDir: dir }, layout: layoutOf(playwright, dir), args: [] },
    recording,
  );
}

async function selectFrom(diff, project, playwrightRun, madeRecording?) {
  const settings = settingsOf(project, {}, {});
  const suite = await readSuite(project, { root: diff.root, stack: stackInputs(project), ...playwrightRun });
  const [{ percentage }, recording] = [settings, madeRecording ?? (await openRecording(project, diff.root))];
  const { selection, warnings } = await selectSpecs({ diff, settings, percentage, suite, recording });
  return { ...selection, warnings, picked: picked(selection) };
}
