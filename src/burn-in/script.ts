import { optionValue, parseArguments } from '../playwright/launch/arguments.js';
import { isPwlabsError } from '../shared/errors.js';
import { say } from '../shared/terminal.js';

export interface BurnInOptions {
  /** The revision to compare with. */
  baseBranch?: string;
  /** A stand-alone `.burn-in.config.ts`. */
  configPath?: string;
}

/**
 * `pwlabs burn-in`, for a script. `--base-branch` and `--shard` among the process's arguments win over the options.
 * Resolves to the exit code, and makes a failing one the process's, so that a script which only awaits it still fails.
 */
export async function runBurnIn({ baseBranch, configPath }: BurnInOptions = {}): Promise<number> {
  const given = parseArguments(process.argv.slice(2), ['--base-branch']);
  const { burnIn } = await import('./command.js');
  const flags = {
    baseBranch: optionValue(given, '--base-branch') ?? baseBranch,
    shard: optionValue(given, '--shard'),
    burnInConfig: configPath,
  };
  const exitCode = await burnIn([], flags).catch((error: unknown) => {
    if (!isPwlabsError(error)) throw error;
    say(error.message);
    return 2;
  });
  if (exitCode !== 0) process.exitCode = exitCode;
  return exitCode;
}
