import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { RunInfo } from '../../contract/run.js';
import { packagePath } from '../../shared/system/paths.js';
import { answers, workerReads } from '../coverage/journal.js';
import { watchRequests } from '../server/requests.js';
import { watchReads } from './watch.js';

/** Writes down what the specs and fixtures of this worker read, also for a server that listens in the worker itself. */
export function recordWorker({ scratchDir }: RunInfo): void {
  const server = undefined;
  const currentRequest = watchRequests({ onAnswer: (answer) => answers.write(scratchDir, { ...answer, server }) });
  register(pathToFileURL(packagePath('dist/profile/reads/import-hook.js')), { data: scratchDir });
  watchReads({
    scratchDir,
    isWorker: true,
    onRead: (read) => workerReads.write(scratchDir, { ...read, server, request: currentRequest() }),
  });
}
