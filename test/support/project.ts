import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { inject, onTestFinished } from 'vitest';

/** File names to contents. An object is written as JSON, and null deletes the file. */
export type Files = Record<string, string | Uint8Array | object | null>;

export interface Options {
  /** Added to a clean environment; undefined unsets. */
  env?: Record<string, string | undefined>;
  /** Relative to the project. */
  cwd?: string;
}

/** What would make a run behave differently in CI or on a developer's machine. */
const AMBIENT =
  /^(CI$|CI_|GITHUB_|GITLAB_|GIT_|CHANGE_TARGET$|BRANCH_NAME$|SYSTEM_PULLREQUEST_|BITBUCKET_|BUILDKITE_|PW_|PWLABS_(?!TEST)|VITEST|TEST_|SLACK_|NODE_ENV$|NODE_EXTRA_CA_CERTS$|npm_|FORCE_COLOR$|NO_COLOR$|(https?|all|no)_proxy$)/i;

/**
 * Turns a map of files into a git repository with one commit on `main`, in which the real CLI runs.
 * It can import pwlabs, Playwright and the development dependencies. It is removed with the sandbox.
 */
export function createProject(files: Files, { name = 'project', git: isRepository = true } = {}) {
  const sandbox: string = inject('sandbox');
  const dir = mkdtempSync(path.join(sandbox, `${name}-`));
  const at = (file: string) => path.join(dir, file);

  function write(more: Files) {
    for (const [file, content] of Object.entries(more)) {
      if (content === null) {
        rmSync(at(file), { recursive: true });
        continue;
      }
      mkdirSync(path.dirname(at(file)), { recursive: true });
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(at(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
  }

  function git(...args: string[]) {
    return execFileSync('git', args, { cwd: dir, env: cleanEnv(), encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  function commit(more: Files = {}) {
    write(more);
    git('add', '--all');
    git('commit', '--quiet', '--allow-empty', '--message', 'change');
    return git('rev-parse', 'HEAD');
  }

  const startNode = (args: string[], { env, cwd = '.' }: Options = {}) =>
    startProcess(process.execPath, args, { cwd: at(cwd), env: { ...cleanEnv(), ...env } });
  const start = (args: string[], options?: Options) =>
    startNode([path.join(sandbox, 'node_modules/pwlabs/bin/pwlabs.js'), ...args], options);

  write({ 'package.json': { private: true }, '.gitignore': 'node_modules\ntest-results\n', ...files });
  if (isRepository) {
    git('init', '--quiet', '--initial-branch=main');
    commit();
  }
  return {
    dir,
    path: at,
    write,
    git,
    commit,
    exists: (file: string) => existsSync(at(file)),
    read: (file: string) => readFileSync(at(file), 'utf8'),
    json: (file: string) => JSON.parse(readFileSync(at(file), 'utf8')),
    /** Starts `pwlabs ARGS`, for a test that signals it or watches its output. */
    start,
    startNode,
    /** Runs `pwlabs ARGS` to its end. */
    pwlabs: (args: string[], options?: Options) => start(args, options).done,
    /** Runs bare `playwright ARGS` to its end. */
    playwright: (args: string[], options?: Options) =>
      startNode([path.join(sandbox, 'node_modules/@playwright/test/cli.js'), ...args], options).done,
    node: (args: string[], options?: Options) => startNode(args, options).done,
  };
}

/** Starts a process in a group of its own, as a shell does, and stops it if the test leaves it running. */
export function startProcess(command: string, args: string[], options: { cwd: string; env: NodeJS.ProcessEnv }) {
  const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const seen = { stdout: '', stderr: '', output: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk) => {
      seen[stream] += stripVTControlCharacters(chunk);
      seen.output += stripVTControlCharacters(chunk);
    });
  }
  const done = new Promise<typeof seen & { code: number | null }>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ ...seen, code }));
  });
  onTestFinished(() => void child.kill('SIGTERM'));

  return {
    pid: child.pid as number,
    done,
    kill: (signal: NodeJS.Signals) => child.kill(signal),
    /** Signals the whole group, as a terminal does. */
    killGroup: (signal: NodeJS.Signals) => process.kill(-(child.pid as number), signal),
    /** Resolves once the output matches; rejects if the process ends first. */
    waitFor: (pattern: string | RegExp) =>
      new Promise<string>((resolve, reject) => {
        const check = () => {
          if (typeof pattern === 'string' ? seen.output.includes(pattern) : pattern.test(seen.output))
            resolve(seen.output);
        };
        child.stdout.on('data', check);
        child.stderr.on('data', check);
        check();
        done.then(() => reject(new Error(`It ended without printing ${pattern}:\n${seen.output}`)));
      }),
  };
}

export function cleanEnv(): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !AMBIENT.test(name))),
    ...inject('env'),
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_AUTHOR_NAME: 'pwlabs',
    GIT_AUTHOR_EMAIL: 'pwlabs@example.com',
    GIT_COMMITTER_NAME: 'pwlabs',
    GIT_COMMITTER_EMAIL: 'pwlabs@example.com',
  };
}
