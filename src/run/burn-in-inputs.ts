import { existsSync } from 'node:fs';
import path from 'node:path';
import { type Base, findBase } from '../burn-in/git/base.js';
import { type Change, changesSince, ignoredPaths } from '../burn-in/git/changes.js';
import { repositoryRoot } from '../burn-in/git/repository.js';
import { matcherOf } from '../burn-in/patterns.js';
import { type BurnInConfig, standAloneSchema } from '../burn-in/schema.js';
import type { Question } from '../burn-in/select/select.js';
import type { Settings } from '../burn-in/settings.js';
import { validate } from '../config/validate.js';
import { standInExports } from '../containers/declared/exports.js';
import { optionValue } from '../playwright/arguments.js';
import { isGeneratedFile } from '../playwright/generated-config.js';
import type { Layout } from '../playwright/layout.js';
import { locatePlaywright } from '../playwright/locate.js';
import { readLayout } from '../playwright/read-layout.js';
import { isSource } from '../playwright/resolve-import.js';
import { fileFilterOf, realPathOf, testFilesOf } from '../playwright/test-files.js';
import { openRecording } from '../profile/recording.js';
import { runConfigCode } from '../shared/config-code.js';
import { ancestorsOf } from '../shared/paths.js';
import type { Project } from '../shared/run.js';

const STAND_ALONE_PLACES = [
  'config/.burn-in.config.ts',
  '.burn-in.config.ts',
  'burn-in.config.ts',
  'playwright/.burn-in.config.ts',
];
const OUTPUT_FOLDERS = new Set(['node_modules', 'test-results', 'playwright-report', 'blob-report']);
const LOCKFILES = ['package-lock.json', 'npm-shrinkwrap.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'];

export function loadStandAlone(given: string | undefined): BurnInConfig {
  const found = given ?? STAND_ALONE_PLACES.find((place) => existsSync(place));
  if (!found) return {};
  const file = path.resolve(found);
  return validate(standAloneSchema, runConfigCode(file), { file });
}

/** Asks git, the Playwright config and the profile for all that selection needs. `report` is burn-in's own output. */
export async function gatherInputs(
  project: Project,
  args: readonly string[],
  settings: Settings,
  report: string | undefined,
): Promise<Question & { layout: Layout }> {
  const playwright = locatePlaywright(project, args);
  const configDir = realPathOf(playwright.configDir);
  const tsconfig = optionValue(args, '--tsconfig');
  const [{ root, base, all }, layout] = await Promise.all([
    readDiff(configDir, settings.baseBranch),
    readLayout(playwright, {
      env: { ...process.env, ...standInExports(project.config.containers), PW_BURN_IN: 'true' },
      tsconfig,
    }),
  ]);

  const inProject = (file: string): string => realPathOf(path.resolve(project.dir, file));
  const { auth, envFiles } = project.config;
  const own = [inProject(auth?.storageDir ?? '.auth'), ...(report ? [realPathOf(path.resolve(report))] : [])];
  // A project that does not ignore what a run leaves behind has not changed by it.
  const isLeftOver = ({ file, blob }: Change): boolean => {
    const names = path.relative(root, file).split(path.sep);
    if (isGeneratedFile(file) || names.includes('.pwlabs')) return true;
    if (!blob && names.some((name) => OUTPUT_FOLDERS.has(name))) return true;
    return !isSource(file) && own.some((place) => (file + path.sep).startsWith(place + path.sep));
  };
  const changes = all.filter((change) => !isLeftOver(change));

  const ignored = layout.projects.some(({ respectGitIgnore }) => respectGitIgnore)
    ? await ignoredPaths(root)
    : new Set<string>();
  const [passesFilters, matchesOnly] = [fileFilterOf(args), settings.only && matcherOf(settings.only)];
  const [playwrightConfig, pwlabsConfig] = [playwright.configFile, project.configFile].map(
    (file) => file && realPathOf(file),
  );
  const globals = [
    playwrightConfig,
    pwlabsConfig,
    ...[...layout.globalScripts, ...envFiles, ...(typeof auth?.provider === 'string' ? [auth.provider] : [])].map(
      inProject,
    ),
    ...ancestorsOf(configDir).flatMap((dir) => LOCKFILES.map((name) => path.join(dir, name))),
  ];
  const suite = {
    root,
    configDir,
    projects: testFilesOf(layout, args, ignored),
    globals: globals.filter((file) => file !== undefined),
    playwrightConfig,
    pwlabsConfig,
    tsconfig: tsconfig ? realPathOf(path.resolve(tsconfig)) : layout.tsconfig && realPathOf(layout.tsconfig),
    isWanted: (spec: string) => passesFilters(spec) && (!matchesOnly || matchesOnly(spec) !== undefined),
  };
  const recording = changes.length > 0 ? await openRecording(project, root) : undefined;
  return { base, changes, suite, settings, recording, layout };
}

async function readDiff(dir: string, given: string | undefined): Promise<{ root: string; base: Base; all: Change[] }> {
  const root = await repositoryRoot(dir);
  const base = await findBase(root, given);
  return { root, base, all: await changesSince(root, base.mergeBase) };
}
