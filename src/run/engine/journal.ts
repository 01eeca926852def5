// What a batch has done, written line by line as it happens. If Playwright is killed, the finished runs are still there.

import { appendFileSync } from 'node:fs';
import path from 'node:path';
import type { BatchFacts } from '../../contract/run.js';
import type { Attempt, ReportedResults } from '../../contract/tests.js';
import { contentOf } from '../../shared/system/files.js';
import { parseJson } from '../../shared/values.js';

export interface Journal extends Omit<ReportedResults, 'failure' | 'ranToItsEnd' | 'exitCode' | 'startUpMs'> {
  /** Playwright's limit for the whole run, teardown included; 0 where there is none. */
  globalTimeout: number;
  /** The names of the projects that run before another, and of those that run after one. */
  setupProjects: string[];
  teardownProjects: string[];
  /** A project that runs has a web server of its own. */
  hasProjectServers: boolean;
  /** The variables with which each worker started, by its index. Only a host records them. */
  workerEnvs: Map<number, NodeJS.ProcessEnv>;
}

type Entry =
  | { facts: Partial<Omit<Journal, 'attempts' | 'errors' | 'workerEnvs'>> }
  | { attempt: Attempt }
  | { error: string }
  | { worker: number; env: NodeJS.ProcessEnv };

export function addToJournal(batch: BatchFacts, entry: Entry): void {
  appendFileSync(fileOf(batch), `${JSON.stringify(entry)}\n`, { mode: 0o600 });
}

export function readJournal(batch: BatchFacts): Journal {
  const journal: Journal = {
    tests: [],
    attempts: [],
    errors: [],
    reachedMaxFailures: false,
    status: undefined,
    shard: null,
    hasWholeSpecs: false,
    workers: 1,
    env: {},
    globalTimeout: 0,
    setupProjects: [],
    teardownProjects: [],
    hasProjectServers: false,
    workerEnvs: new Map(),
  };
  // A process that was killed may have left half a line.
  const entries = (contentOf(fileOf(batch)) ?? '').split('\n').flatMap((line) => parseJson<Entry>(line) ?? []);
  for (const entry of entries) {
    if ('facts' in entry) Object.assign(journal, entry.facts);
    else if ('attempt' in entry) journal.attempts.push(entry.attempt);
    else if ('error' in entry) journal.errors.push(entry.error);
    else journal.workerEnvs.set(entry.worker, entry.env);
  }
  return journal;
}

function fileOf({ dir }: BatchFacts): string {
  return path.join(dir, 'journal.jsonl');
}
