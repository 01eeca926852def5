// Finds the apps that a suite's web servers serve, and how. With `"start": "next start"` among the scripts, the command
// `npm start` serves a build of a Next.js app.

import path from 'node:path';
import { repositoryFiles } from '../git/work-tree.js';
import type { Layout } from '../playwright/layout/layout.js';
import { groupBy } from '../shared/group-by.js';
import { isFile, nearestManifest } from '../shared/system/files.js';
import { isManifest } from '../shared/system/paths.js';
import { type App, appIn, manifestIn } from './frameworks.js';

const RUNS_SCRIPTS = /^(npm|pnpm|yarn|bun|run-[sp]|npm-run-all|concurrently|turbo|--run)$/;
const NAMES_WORKSPACE = /^(-w|--workspace|workspace|-F|--filter)$/;
const USES_BUILD = /\b(next|vite)\s[^\n]*(?<=\s)(build|start|preview)(\s|$)|\.next\/standalone/;
const RUNS_DEV_SERVER = /(^|[\s/])(next|vite|dev)(\s|$)/;

export interface ServedApp extends App {
  /** `unknown` where no web server shows it, as when the app is started by other means. */
  mode: 'development' | 'built' | 'unknown';
}

/** One program with its arguments, and the folder that it works on. */
interface Command {
  text: string;
  dir: string;
}

/** With no web server, it gives the app in `dir`. */
export async function servedApps(webServers: Layout['webServers'], dir: string): Promise<ServedApp[]> {
  const files = webServers.length > 0 ? ((await repositoryFiles(dir)) ?? []) : [];
  const packages = files
    .map((file) => path.resolve(dir, file))
    .filter(isManifest)
    .map(path.dirname);
  const commands = webServers.flatMap(({ command, cwd }) => commandsIn(command, cwd, packages, new Set()));
  const byFolder = groupBy(commands.length > 0 ? commands : [{ text: '', dir }], (command) => packageOf(command.dir));
  return byFolder.flatMap((inFolder): ServedApp[] => {
    const app = appIn(inFolder[0].dir);
    const has = (pattern: RegExp): boolean => inFolder.some(({ text }) => pattern.test(text));
    const mode = has(USES_BUILD) ? 'built' : has(RUNS_DEV_SERVER) ? 'development' : 'unknown';
    return app ? [{ ...app, mode }] : [];
  });
}

/** The commands in a line of shell, and those of the package.json scripts that they run. */
function commandsIn(line: string, cwd: string, packages: readonly string[], seen: Set<string>): Command[] {
  let current = cwd;
  return line.split(/[;&|\n]+/).flatMap((text) => {
    const words = text.split(/[\s="'()]+|npm:/).filter(Boolean);
    if (words[0] === 'cd') current = path.resolve(current, words[1] ?? '.');
    if (words[0] === 'cd' || words.length === 0) return [];
    const dir = folderNamedBy(words, current, packages) ?? current;
    const packageDir = packageOf(dir);
    const { scripts = {} } = manifestIn(packageDir);
    const runner = words.findIndex((word) => RUNS_SCRIPTS.test(word));
    const names = runner < 0 ? [] : words.slice(runner + 1).filter((word) => typeof scripts[word] === 'string');
    const unseen = names.filter((name) => !seen.has(`${name} ${packageDir}`));
    for (const name of unseen) seen.add(`${name} ${packageDir}`);
    const inner = unseen.flatMap((name) => commandsIn(String(scripts[name]), packageDir, packages, seen));
    return [{ text, dir }, ...inner];
  });
}

/** The package that a command names: by its folder, as `--prefix web` does, or as a workspace. */
function folderNamedBy(words: readonly string[], cwd: string, packages: readonly string[]): string | undefined {
  const workspace = words.find((_, index) => NAMES_WORKSPACE.test(words[index - 1] ?? ''));
  const folders = words.slice(1).map((word) => path.resolve(cwd, word));
  return (
    folders.find((folder) => isFile(path.join(folder, 'package.json'))) ??
    (workspace && packages.find((folder) => manifestIn(folder).name === workspace))
  );
}

function packageOf(dir: string): string {
  return path.dirname(nearestManifest(dir) ?? path.join(dir, 'package.json'));
}
