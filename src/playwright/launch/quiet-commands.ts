// Playwright commands whose output pwlabs reads, and the user does not see.

import { type ExecFileOptions, execFile } from 'node:child_process';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Arguments, PlaywrightProject } from '../../contract/run.js';
import { withOptions, wordsOf } from './arguments.js';

const LIST_TIMEOUT_MS = 10_000;

type Options = Pick<ExecFileOptions, 'env' | 'signal' | 'timeout'>;

interface Finished {
  succeeded: boolean;
  stdout: string;
  stderr: string;
}

/**
 * Runs reporters over a folder of blob reports. The project's config is tried first: it maps the shards' paths to
 * this machine's, without which shards from different folders do not merge. But it may not load outside a run.
 */
export async function mergeReports(
  { cli, configFile }: PlaywrightProject,
  folder: string,
  reporters: readonly string[],
  options: Options,
): Promise<Finished> {
  // The list is split at commas, which a relative path is far less likely to hold.
  const args = ['merge-reports', folder, `--reporter=${reporters.map((file) => path.relative('.', file)).join(',')}`];
  const first = configFile ? await runQuietly(cli, [...args, `--config=${configFile}`], options) : undefined;
  return first?.succeeded ? first : runQuietly(cli, args, options);
}

/**
 * Why Playwright stopped before it made any reporter, as for a config that cannot load or an unknown project.
 * It tells only the terminal, so it is asked again, to list the tests.
 */
export async function startupErrorOf(
  { cli, configFile, configDir }: PlaywrightProject,
  args: Arguments,
  options: Options,
): Promise<string | undefined> {
  const listing = wordsOf(withOptions(args, { '--config': configFile ?? configDir, '--reporter': 'null' }));
  const { succeeded, stderr } = await runQuietly(cli, ['test', '--list', ...listing], {
    ...options,
    timeout: LIST_TIMEOUT_MS,
  });
  return succeeded ? undefined : withoutStack(stderr) || undefined;
}

/** The long options of the installed `playwright test`. */
export async function optionsOf({ cli }: PlaywrightProject): Promise<string[]> {
  const { stdout } = await runQuietly(cli, ['test', '--help'], {});
  return [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, name = '']) => name);
}

/** What Playwright printed, up to its first stack frame. */
export function withoutStack(output: string): string {
  return (stripVTControlCharacters(output).split(/^\s+at /m)[0] ?? '').trim();
}

/** Runs a script of Node's to its end. */
export function runQuietly(script: string, args: readonly string[], options: Options): Promise<Finished> {
  return new Promise((resolve) => {
    execFile(process.execPath, [script, ...args], { ...options, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve({ succeeded: !error, stdout, stderr }),
    );
  });
}
