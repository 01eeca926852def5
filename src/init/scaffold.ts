import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { configsIn } from '../config/find.js';
import { configFileIn } from '../playwright/launch/locate.js';
import { PwlabsError } from '../shared/errors.js';
import { ancestorsOf, displayPath, packagePath, relativePosix } from '../shared/system/paths.js';
import { say } from '../shared/terminal.js';

const IGNORES = [
  'node_modules/',
  'test-results/',
  'playwright-report/',
  'blob-report/',
  '.auth/',
  '.pwlabs-run-*',
  '.pwlabs/profile.part-*',
];
const INSTALL_BY_LOCKFILE = {
  'pnpm-lock.yaml': 'corepack pnpm install --frozen-lockfile',
  'yarn.lock': 'corepack yarn install --frozen-lockfile',
  'package-lock.json': 'npm ci',
};

export interface ScaffoldOptions {
  format: 'ts' | 'json';
  ci?: 'github';
  force?: boolean;
}

/** Writes a project's starting files into a folder, and says what it wrote and what it kept. */
export function scaffold(dir: string, { format, ci, force = false }: ScaffoldOptions): void {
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
  const others = configsIn(dir).filter((file) => path.basename(file) !== name);
  if (force) others.forEach(removeConfig);
  if (others[0] && !force) kept(others[0]);
  else write(path.join(dir, name), configText(dir, name, playwrightConfig));

  if (!playwrightConfig) {
    for (const file of ['playwright.config.ts', 'tests/fixtures.ts', 'tests/example.spec.ts']) {
      write(path.join(dir, file), template(file));
    }
  }
  if (ci) {
    const root = ancestorsOf(dir).find((folder) => existsSync(path.join(folder, '.git'))) ?? dir;
    write(path.join(root, '.github/workflows/burn-in.yml'), workflow(root, dir));
  }
  addIgnores(path.join(dir, '.gitignore'));
  say('next, run: npx pwlabs test');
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
  const text = template(name).replace('./node_modules/pwlabs', () => installedAt(dir));
  if (!playwrightConfig || path.dirname(playwrightConfig) === dir) return text;
  const key = name.endsWith('.json') ? '"playwrightConfig"' : 'playwrightConfig';
  const line = `  ${key}: ${JSON.stringify(relativePosix(dir, playwrightConfig))},`;
  return text.replace(/\{\n/, () => `{\n${line}\n`);
}

/** Where pwlabs is installed, as a relative URL. In a workspace that may be above the project. */
function installedAt(dir: string): string {
  const folder = ancestorsOf(dir).find((candidate) => existsSync(path.join(candidate, 'node_modules/pwlabs'))) ?? dir;
  return `${relativePosix(dir, folder) || '.'}/node_modules/pwlabs`;
}

function workflow(root: string, dir: string): string {
  const install = Object.entries(INSTALL_BY_LOCKFILE).find(([lockfile]) =>
    [dir, root].some((folder) => existsSync(path.join(folder, lockfile))),
  );
  // It stands in double-quoted YAML, which escapes as JSON does.
  const folder = JSON.stringify(relativePosix(root, dir) || '.').slice(1, -1);
  return template('github-workflow.yml')
    .replaceAll('{{dir}}', () => folder)
    .replaceAll('{{install}}', install?.[1] ?? 'npm install');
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

function template(name: string): string {
  return readFileSync(packagePath(`templates/${name}`), 'utf8');
}
