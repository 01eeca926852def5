import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { PlaywrightProject } from '../../contract/run.js';
import { descendantsOf, sendSignal } from '../../shared/system/processes.js';
import type { HeadStart } from './head-start.js';

/** How long a hurried Playwright has to stop its own browsers and servers before they are killed. */
const HURRY_GRACE_MS = 2000;
const IS_WINDOWS = process.platform === 'win32';

export interface SpawnOptions {
  env?: NodeJS.ProcessEnv;
  /** Stop gracefully: tests are interrupted, teardown and reporters run. */
  stop?: AbortSignal;
  /** Stop now, without teardown. */
  hurry?: AbortSignal;
  /** Sends Playwright's stdout to stderr, for a command whose own stdout is JSON. */
  keepStdout?: boolean;
  /** An open file for its stderr. It then has no other input or output. */
  stderr?: number;
  /** A process to use, if it fits, in place of a new one. */
  headStart?: HeadStart;
}

/**
 * Runs Playwright's CLI with no shell, and resolves to its exit code.
 *
 * It gets a process group of its own, so that a signal to ours reaches it only through us: as exactly one SIGINT,
 * the only signal on which it runs teardown. On Windows the console delivers Ctrl-C to both processes itself.
 */
export async function spawnPlaywright(
  { cli }: Pick<PlaywrightProject, 'cli'>,
  args: readonly string[],
  { env = process.env, stop, hurry, keepStdout, stderr, headStart }: SpawnOptions = {},
): Promise<number> {
  const child =
    headStart?.claim(cli, { words: args, env }) ??
    spawn(process.execPath, [cli, ...args], {
      env,
      stdio: stderr ? ['ignore', 'ignore', stderr] : ['inherit', keepStdout ? process.stderr : 'inherit', 'inherit'],
      detached: !IS_WINDOWS,
    });
  const exited = once(child, 'exit');
  const { pid } = child;
  if (pid === undefined) return exited.then(() => 1);

  const interrupt = (): void => {
    if (!IS_WINDOWS) sendSignal(pid, 'SIGINT');
  };
  let family: number[] = [];
  let grace: NodeJS.Timeout | undefined;
  const rush = (): void => {
    // Listed first: web servers and browsers have groups of their own, and cannot be traced once Playwright is gone.
    family = descendantsOf(pid);
    interrupt();
    grace = setTimeout(() => (IS_WINDOWS ? killTree(pid) : child.kill('SIGKILL')), HURRY_GRACE_MS);
  };
  if (stop?.aborted) interrupt();
  stop?.addEventListener('abort', interrupt);
  hurry?.addEventListener('abort', rush);
  const endRelay = IS_WINDOWS ? undefined : relayJobControl(pid);

  const [code, signal] = (await exited) as [number | null, NodeJS.Signals];
  clearTimeout(grace);
  stop?.removeEventListener('abort', interrupt);
  hurry?.removeEventListener('abort', rush);
  endRelay?.();
  if (!IS_WINDOWS) for (const target of [-pid, ...family]) sendSignal(target, 'SIGKILL');
  return code ?? 128 + constants.signals[signal];
}

/** Passes on what the terminal would have sent to Playwright's group: Ctrl-Z, `fg` and resizes. */
function relayJobControl(pid: number): () => void {
  const relays: Partial<Record<NodeJS.Signals, () => void>> = {
    SIGTSTP() {
      sendSignal(-pid, 'SIGSTOP');
      sendSignal(process.pid, 'SIGSTOP');
    },
    SIGCONT: () => sendSignal(-pid, 'SIGCONT'),
    SIGWINCH: () => sendSignal(pid, 'SIGWINCH'),
  };
  for (const [signal, relay] of Object.entries(relays)) process.on(signal, relay);
  return () => {
    for (const [signal, relay] of Object.entries(relays)) process.off(signal, relay);
  };
}

/** Windows has no process groups. */
function killTree(pid: number): void {
  spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true }).on('error', () =>
    sendSignal(pid, 'SIGKILL'),
  );
}
