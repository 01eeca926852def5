import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { configsIn } from '../config/find.js';
import { loadProject } from '../config/load.js';
import { composeFilesIn } from '../containers/compose/files.js';
import { standInExports } from '../containers/declared/exports.js';
import { configFileIn } from '../playwright/launch/locate.js';
import { checkSourceMaps } from '../profile/doctor.js';
import { appIn, manifestIn } from '../profile/frameworks.js';
import { attempt } from '../shared/attempt.js';
import { PwlabsError } from '../shared/errors.js';
import { displayPath, relativePosix } from '../shared/system/paths.js';
import { say } from '../shared/terminal.js';
import { installedAt, managerOf } from './package-manager.js';
import { template } from './template.js';
import { type Service, workflowFor } from './workflow.js';

const IGNORES = [
  'node_modules/',
  'test-results/',
  'playwright-report/',
  'blob-report/',
  'burn-in.html',
  '.auth/',
  '.pwlabs-run-*',
  '.pwlabs/profile.part-*',
];

export interface ScaffoldOptions {
  format: 'ts' | 'json';
  ci?: Service;
  force?: boolean;
}

/** Writes a project's starting files into a folder, and says what it wrote and what it kept. */
export async function scaffold(dir: string, { format, ci, force = false }: ScaffoldOptions): Promise<void> {
  const write = (file: string, content: string): void => {
    if (!force && existsSync(file)) {
      kept(file);
      return;
    }
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, content);
    say(`wrote ${displayPath(file)}`);
  };

  const playwrightConfig = findPlaywrightConfig(dir);
  const name = `pwlabs.config.${format}`;
  const configs = configsIn(dir);
  const others = configs.filter((file) => path.basename(file) !== name);
  if (force) others.forEach(removeConfig);
  const isNew = force || configs.length === 0;
  if (others[0] && !force) kept(others[0]);
  else write(path.join(dir, name), configText(dir, name, playwrightConfig));
  const [composeFile] = composeFilesIn(dir);
  if (composeFile)
    say(
      isNew
        ? `each run will start ${composeFile}; to stop that, remove \`compose\` from ${name}`
        : `found ${composeFile}; the config's \`compose\` starts it for each run`,
    );

  if (!playwrightConfig) {
    write(path.join(dir, 'playwright.config.ts'), playwrightConfigText(dir));
    for (const file of ['tests/fixtures.ts', 'tests/example.spec.ts']) write(path.join(dir, file), template(file));
  }
  if (ci) {
    const { file, text, advice } = await workflowFor(ci, dir);
    write(file, text);
    if (advice) say(advice);
  }
  addIgnores(path.join(dir, '.gitignore'));
  await adviseOnSourceMaps();
  say(`next, run: ${managerOf(dir).exec} pwlabs test`);
}

function kept(file: string): void {
  say(`kept ${displayPath(file)}, which is already there; --force replaces it`);
}

/** Two configs in one folder are an error, so the new one replaces the old. */
function removeConfig(file: string): void {
  if (path.basename(file) === 'package.json') {
    throw new PwlabsError('package.json holds the pwlabs config, and init does not edit that file.', {
      cure: 'Remove its "pwlabs" key, then run this again.',
    });
  }
  rmSync(file);
  say(`removed ${displayPath(file)}`);
}

/** The project's Playwright config: in its folder, or in one just below, such as e2e/. */
function findPlaywrightConfig(dir: string): string | undefined {
  const below = readdirSync(dir).filter((name) => name !== 'node_modules' && !name.startsWith('.'));
  return ['.', ...below.sort()].map((name) => configFileIn(path.join(dir, name))).find(Boolean);
}

function configText(dir: string, name: string, playwrightConfig: string | undefined): string {
  const text = template(name).replace('./node_modules/pwlabs', () => installedAt(dir, 'pwlabs'));
  const key = (word: string): string => (name.endsWith('.json') ? `"${word}"` : word);
  const files = composeFilesIn(dir);
  const isElsewhere = playwrightConfig && path.dirname(playwrightConfig) !== dir;
  const lines = [
    isElsewhere && `  ${key('playwrightConfig')}: ${JSON.stringify(relativePosix(dir, playwrightConfig))},\n`,
    files.length > 0 &&
      `  ${key('compose')}: { ${key('file')}: ${JSON.stringify(files.length > 1 ? files : files[0])} },\n`,
  ];
  return text.replace(/\{\n/, () => `{\n${lines.filter(Boolean).join('')}`);
}

/** Its example of a web server starts the project's dev server, which has source maps with no setting. */
function playwrightConfigText(dir: string): string {
  const text = template('playwright.config.ts');
  const framework = appIn(dir)?.framework;
  if (!framework) return text;
  const command = manifestIn(dir).scripts?.dev ? 'npm run dev' : `${managerOf(dir).exec} ${framework.program} dev`;
  return text.replace('npm start', command).replaceAll('3000', String(framework.port));
}

async function adviseOnSourceMaps(): Promise<void> {
  const project = attempt(() => loadProject());
  const checks = project ? await checkSourceMaps(project, standInExports(project.config.containers)) : [];
  for (const { finding, cure } of checks) if (cure) say(`${finding}.\n  ${cure}`);
}

function addIgnores(file: string): void {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const bare = (line: string): string => line.trim().replace(/^\/|\/$/g, '');
  const present = new Set(text.split('\n').map(bare));
  const missing = IGNORES.filter((line) => !present.has(bare(line)));
  if (missing.length === 0) return;
  const end = text.includes('\r\n') ? '\r\n' : '\n';
  appendFileSync(file, `${text === '' || text.endsWith('\n') ? '' : end}${missing.join(end)}${end}`);
  say(`added to ${displayPath(file)}: ${missing.join(' ')}`);
}
