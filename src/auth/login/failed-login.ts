import { rmSync } from 'node:fs';
import path from 'node:path';
import { currentRun } from '../../contract/handoff.js';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { contentOf } from '../../shared/system/files.js';
import { parseJson } from '../../shared/values.js';
import { type Account, credentialsOf, hasCredentials } from '../accounts/account.js';
import { FAILURE_FILE, writePrivate } from '../sessions/store.js';

/** UI mode and an editor keep one process for many runs, in which a mended login must get another try. */
const REMEMBER_MS = { ui: 30_000, standAlone: 600_000 };

interface Failure {
  run: string;
  at: number;
  baseUrl: string | undefined;
  credentials: string;
  message: string;
}

/**
 * Tries a login unless it has failed in this run, or in any other since `askedAt`: each try with a wrong password
 * brings the account nearer to being locked. The caller holds the folder's lock.
 */
export async function onlyOnce<T>(account: Account, askedAt: number, attempt: () => Promise<T>): Promise<T> {
  const file = path.join(account.folder, FAILURE_FILE);
  const { baseUrl } = account.options;
  const last = readFailure(file);
  if (last && last.baseUrl === baseUrl && hasCredentials(account, last.credentials)) {
    const isRecent = last.run === runId() && Date.now() - last.at < rememberedFor();
    if (isRecent || last.at > askedAt) throw new PwlabsError(last.message);
  }
  try {
    const result = await attempt();
    rmSync(file, { force: true });
    return result;
  } catch (error) {
    const credentials = credentialsOf(account);
    const failure: Failure = { run: runId(), at: Date.now(), baseUrl, credentials, message: messageOf(error) };
    writePrivate(file, failure);
    throw error;
  }
}

function runId(): string {
  const isWorker = process.env.TEST_WORKER_INDEX !== undefined;
  return currentRun()?.scratchDir ?? String(isWorker ? process.ppid : process.pid);
}

function rememberedFor(): number {
  const run = currentRun();
  if (!run) return REMEMBER_MS.standAlone;
  return run.mode === 'ui' ? REMEMBER_MS.ui : Number.POSITIVE_INFINITY;
}

function readFailure(file: string): Failure | undefined {
  const failure = parseJson<Failure>(contentOf(file) ?? '');
  return typeof failure?.credentials === 'string' ? failure : undefined;
}
