import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeFileAtomic } from '../shared/system/files.js';
import type { Fragility } from './provocation.js';
import type { RunInfo } from './run.js';

const CHECK_MS = 50;

/** A note's name, typed by what it holds. Notes carry data between the processes of one run. */
export interface Note<T> {
  write(run: Pick<RunInfo, 'scratchDir'>, value: T): void;
  read(run: Pick<RunInfo, 'scratchDir'>): T | undefined;
  isWritten(run: Pick<RunInfo, 'scratchDir'>): boolean;
  /** Reads it once it is written, or once it can no longer come. */
  wait(run: Pick<RunInfo, 'scratchDir'>, mayCome: () => boolean): Promise<T | undefined>;
}

export function defineNote<T>(name: string): Note<T> {
  const fileIn = (dir: string): string => path.join(dir, `${name}.note.json`);
  return {
    write: ({ scratchDir }, value) => writeFileAtomic(fileIn(scratchDir), JSON.stringify(value)),
    read: ({ scratchDir }) =>
      existsSync(fileIn(scratchDir)) ? JSON.parse(readFileSync(fileIn(scratchDir), 'utf8')) : undefined,
    isWritten: ({ scratchDir }) => existsSync(fileIn(scratchDir)),
    async wait(run, mayCome) {
      while (!this.isWritten(run) && mayCome()) await sleep(CHECK_MS);
      return this.read(run);
    },
  };
}

// The notes below pass between features. Reporters end in this order: quarantine, burn-in, profile, Slack.

/** A set-up fault inside Playwright, such as a failed login. The run then exits 2. Its writer has printed it. */
export const setupFailureNote = defineNote<{ message: string }>('setup-failure');

export interface QuarantinedTest {
  /** `TestCase.id`. */
  id: string;
  reason: string;
  until?: string;
}

/** The run's tests that are under a quarantine which is still in force. */
export const quarantineNote = defineNote<QuarantinedTest[]>('quarantine');

export type Verdict = 'stable' | 'flaky' | 'broken' | 'skipped' | 'not-run';

export interface BurnInOutcome {
  funnel: { changed: number; skipped: number; untraced: number; affected: number; selected: number };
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
