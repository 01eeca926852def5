import type { RunInfo } from '../../contract/run.js';
import { answers, workerReads } from '../coverage/journal.js';
import { watchRequests } from '../server/requests.js';
import { watchReads } from './watch.js';

/** Writes down what the specs and fixtures of this worker read, also for a server that listens in the worker itself. */
export function recordWorker({ scratchDir }: RunInfo): void {
  const server = undefined;
  const currentRequest = watchRequests({ onAnswer: (answer) => answers.write(scratchDir, { ...answer, server }) });
  watchReads({
    scratchDir,
    countsStat: true,
    onRead: (read) => workerReads.write(scratchDir, { ...read, server, request: currentRequest() }),
  });
}
