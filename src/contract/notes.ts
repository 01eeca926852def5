import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { writeFileAtomic } from '../shared/system/files.js';
import type { Fragility } from './provocation.js';
import type { RunInfo } from './run.js';
import type { Verdict } from './verdicts.js';

/** A note's name, typed by what it holds. Notes carry data between the processes of one run. */
export interface Note<T> {
  write(run: Pick<RunInfo, 'scratchDir'>, value: T): void;
  read(run: Pick<RunInfo, 'scratchDir'>): T | undefined;
  isWritten(run: Pick<RunInfo, 'scratchDir'>): boolean;
}

export function defineNote<T>(name: string): Note<T> {
  const fileIn = (dir: string): string => path.join(dir, `${name}.note.json`);
  return {
    write: ({ scratchDir }, value) => writeFileAtomic(fileIn(scratchDir), JSON.stringify(value)),
    read: ({ scratchDir }) =>
      existsSync(fileIn(scratchDir)) ? JSON.parse(readFileSync(fileIn(scratchDir), 'utf8')) : undefined,
    isWritten: ({ scratchDir }) => existsSync(fileIn(scratchDir)),
  };
}

// The notes below pass between features.

/** What kept the run from its work, such as a failed login. The run then exits 2. Its writer has printed it. */
export const setupFailureNote = defineNote<{ message: string }>('setup-failure');

export interface QuarantinedTest {
  /** `TestCase.id`. */
  id: string;
  reason: string;
  until?: string;
}

/** The run's tests that are under a quarantine which is still in force. */
export const quarantineNote = defineNote<QuarantinedTest[]>('quarantine');

export interface BurnInOutcome {
  funnel: {
    changed: number;
    skipped: number;
    untraced: number;
    affected: number;
    selected: number;
    /** The untraced files that nothing was run for. Where it is absent, that is all of them. */
    untested?: number;
  };
  tests: {
    file: string;
    title: string;
    project: string;
    runs: number;
    failures: number;
    verdict: Verdict;
    firstError?: string;
    /** It failed, but does not fail the run: it is quarantined, or it passed on a retry. */
    tolerated?: boolean;
    /** It passed each plain run, and was provoked into failing. */
    fragile?: Fragility;
    /** Its being fragile fails the run. */
    failsAsFragile?: boolean;
  }[];
}

export const burnInNote = defineNote<BurnInOutcome>('burn-in');
