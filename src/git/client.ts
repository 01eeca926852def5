import { existsSync } from 'node:fs';
import path from 'node:path';
import type { SimpleGit } from 'simple-git';
import { redact } from '../contract/secrets.js';
import { messageOf, PwlabsError } from '../shared/errors.js';

/** A command's output. Any failure is an error. */
export async function git(dir: string, args: readonly string[], input?: string): Promise<string> {
  return explained(args, () => clientIn(dir, input).raw([...args]));
}

/** The answer to a question, or undefined where git has none. */
export async function askGit(dir: string, args: readonly string[], input?: string): Promise<string | undefined> {
  try {
    return (await clientIn(dir, input).raw([...args])).trim();
  } catch {
    return undefined;
  }
}

/** The fields of a command that was given `-z`. */
export async function gitFields(dir: string, args: readonly string[]): Promise<string[]> {
  return (await git(dir, args)).split('\0').slice(0, -1);
}

/** The output of `git cat-file`, which counts in bytes. */
export function catFile(dir: string, args: readonly string[], input: string): Promise<Buffer> {
  return explained(['cat-file', ...args], () => clientIn(dir, input).binaryCatFile([...args]));
}

function clientIn(baseDir: string, input: string | undefined): SimpleGit {
  // Loaded on first use, so that burn-in can start reading the Playwright config before.
  const { simpleGit }: typeof import('simple-git') = require('simple-git');
  const env = { ...withoutHookVariables(process.env), LC_ALL: 'C' };
  return simpleGit({
    baseDir,
    input: () => input,
    // By default it stops reading 50 ms after git has exited, which on a busy machine cuts the output short.
    completion: { onClose: true, onExit: false },
    // By default a failure that prints nothing is a success.
    errors: (error, { exitCode }) => error ?? (exitCode === 0 ? undefined : Buffer.from(`exit code ${exitCode}`)),
    // The guards are for servers that run git for strangers. This environment is the user's own, and git must see it
    // as it does in their shell: CI systems pass `safe.directory` and credentials in it.
    allowEnvironment: Object.keys(env),
    allowConfig: ['*'],
    unsafe: { allowUnsafeConfigEnvCount: true },
  }).env(env);
}

/**
 * In a hook, git names the repository in variables that hold only for the folder where the hook began. Without them
 * it finds the repository from any folder, unless the user keeps that apart from its work tree.
 */
function withoutHookVariables({
  GIT_DIR,
  GIT_WORK_TREE,
  GIT_INDEX_FILE,
  GIT_PREFIX,
  ...env
}: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isApart = GIT_DIR && GIT_WORK_TREE && existsSync(GIT_DIR);
  return isApart ? { ...env, GIT_DIR: path.resolve(GIT_DIR), GIT_WORK_TREE: path.resolve(GIT_WORK_TREE) } : env;
}

async function explained<T>(args: readonly string[], command: () => Promise<T>): Promise<T> {
  try {
    return await command();
  } catch (error) {
    const message = redact(messageOf(error).trim());
    if (message.includes('spawn git ENOENT')) throw new PwlabsError('git is not on PATH.', { cure: 'Install git.' });
    throw new PwlabsError(`git ${args.join(' ')} failed:`, { details: [message] });
  }
}
