import { execFile } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { codeOf, PwlabsError } from '../../shared/errors.js';

/** The root of the work tree that holds a folder. */
export async function repositoryRoot(dir: string): Promise<string> {
  const { ok, stdout, stderr } = await runGit(dir, ['rev-parse', '--show-toplevel']);
  if (ok) return realpathSync(stdout.toString().replace(/\r?\n$/, ''));
  if (!stderr.includes('not a git repository')) throw failure('rev-parse', stderr);
  throw new PwlabsError(`burn-in compares with git history, and ${dir} is not in a git repository.`, {
    cure: 'Run it in a clone, or start one: git init && git add --all && git commit --message "Start"',
  });
}

/** A command's output. Any failure is an error. */
export async function git(dir: string, args: readonly string[], input?: string): Promise<Buffer> {
  const { ok, stdout, stderr } = await runGit(dir, args, input);
  if (!ok) throw failure(args.join(' '), stderr);
  return stdout;
}

/** The one-line answer to a question, or undefined where git has none. */
export async function askGit(dir: string, args: readonly string[]): Promise<string | undefined> {
  const { ok, stdout } = await runGit(dir, args);
  return ok ? stdout.toString().trim() : undefined;
}

/** The fields of a command that was given `-z`. */
export async function gitFields(dir: string, args: readonly string[]): Promise<string[]> {
  return (await git(dir, args)).toString().split('\0').slice(0, -1);
}

interface Answer {
  ok: boolean;
  stdout: Buffer;
  stderr: string;
}

function runGit(cwd: string, args: readonly string[], input?: string): Promise<Answer> {
  const env = { ...process.env, LC_ALL: 'C' };
  return new Promise((resolve, reject) => {
    const child = execFile(
      'git',
      args,
      { cwd, env, encoding: 'buffer', maxBuffer: Infinity },
      (error, stdout, stderr) => {
        if (codeOf(error) !== 'ENOENT') return resolve({ ok: !error, stdout, stderr: stderr.toString() });
        reject(new PwlabsError('burn-in needs git, which is not on PATH.', { cure: 'Install git.' }));
      },
    );
    // A git that has failed has closed its input, and says why itself.
    child.stdin?.on('error', () => {}).end(input);
  });
}

function failure(command: string, stderr: string): PwlabsError {
  return new PwlabsError(`git ${command} failed:`, { details: [stderr.trim()] });
}
