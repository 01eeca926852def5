// Playwright takes far longer to load than pwlabs takes to read a config, so it is started first, on a guess, and is
// told its arguments later. `waiting.ts` is the other end.

import { type ChildProcess, spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import type { Writable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { RUN_VARIABLE } from '../../contract/handoff.js';
import type { Arguments } from '../../contract/run.js';
import { packagePath } from '../../shared/system/paths.js';
import { optionValue } from './arguments.js';
import { locateConfig, locatePackage } from './locate.js';

/** What the waiting process is told. */
export interface Orders {
  words: readonly string[];
  env: NodeJS.ProcessEnv;
}

/** A Playwright that is loading, and has not been told what to do. */
export interface HeadStart {
  /**
   * Sets it to work. Gives undefined where the guess was wrong: Node and Playwright read many variables as they load,
   * so a process that began with others than the run's is of no use.
   */
  claim(cli: string, orders: Orders): ChildProcess | undefined;
  /** Ends it, unless it was claimed. */
  discard(): void;
}

/** Starts the Playwright that these arguments most likely mean. Undefined where that would gain nothing. */
export function startAhead(args: Arguments): HeadStart | undefined {
  // A pipe beyond the three standard ones has not been tried on Windows.
  const guess = availableParallelism() > 1 && process.platform !== 'win32' ? likelyCli(args) : undefined;
  if (!guess) return undefined;
  const circumstances = (cli: string, env: NodeJS.ProcessEnv): unknown[] => [
    cli,
    process.cwd(),
    { ...env, [RUN_VARIABLE]: '' },
  ];
  const began = circumstances(guess, process.env);
  let waiting: ChildProcess | undefined = spawn(
    process.execPath,
    [packagePath('dist/playwright/launch/waiting.js'), guess],
    {
      stdio: ['inherit', 'inherit', 'inherit', 'pipe'],
      detached: true,
    },
  );
  const forget = (): void => {
    waiting = undefined;
  };
  // If it fails, the ordinary start fails in the same way and reports it.
  const channel = waiting.on('error', forget).on('exit', forget).stdio?.[3] as Writable | undefined;
  channel?.on('error', () => {});
  const discard = (): void => {
    waiting?.kill('SIGKILL');
    forget();
  };

  return {
    discard,
    claim(cli, orders) {
      if (!isDeepStrictEqual(began, circumstances(cli, orders.env))) discard();
      const claimed = waiting;
      forget();
      if (claimed) channel?.end(JSON.stringify(orders));
      return claimed;
    },
  };
}

function likelyCli(args: Arguments): string | undefined {
  try {
    return locatePackage(locateConfig(path.resolve(optionValue(args, '--config') ?? '.'), '--config').configDir).cli;
  } catch {
    // The pwlabs config may yet name another folder.
    return undefined;
  }
}
