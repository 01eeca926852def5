import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CallKind } from '../../playwright/insides/calls.js';
import { contentOf, writeFileAtomic } from '../../shared/system/files.js';
import { SKIPPED } from '../marks.js';
import { copyOf } from './copies.js';
import type { Disturbance, Tools } from './disturbance.js';

const OVER = Number.MAX_SAFE_INTEGER;
/** The other copy may be waiting for a test before this one to time out, and then for a new worker. */
const START_MS = 30_000;
/** Beyond this the copies have gone different ways. */
const STEP_MS = 3000;
const CHECK_MS = 5;
const STEPS: CallKind[] = ['action', 'navigation', 'request', 'sleep'];

/** The two copies of a test take each step together, so that what they share collides every time. */
export function parallel({ run, deadlines }: Tools): Disturbance {
  return {
    async onTest(testInfo) {
      const copy = copyOf(testInfo.project);
      if (!copy) {
        testInfo.annotations.push({ type: SKIPPED, description: 'a project that another depends on runs only once' });
        return {};
      }
      // A test may tell its copies apart by this.
      testInfo.repeatEachIndex += copy.index;

      // Each trial has a runner of its own.
      const name = createHash('sha1').update(JSON.stringify([process.ppid, copy.of, testInfo.titlePath]));
      const stem = path.join(run.scratchDir, 'steps', name.digest('hex'));
      const [own, other] = [`${stem}.${copy.index}`, `${stem}.${1 - copy.index}`];
      const stepOfOther = (): number => Number(contentOf(other) ?? 0);
      let steps = 0;
      let isTogether = true;
      async function meet(patienceMs: number): Promise<void> {
        const step = ++steps;
        writeFileAtomic(own, String(step));
        const end = Date.now() + patienceMs;
        while (isTogether && stepOfOther() < step) {
          isTogether = Date.now() < end;
          await sleep(CHECK_MS);
        }
      }

      await meet(START_MS);
      if (!isTogether)
        testInfo.annotations.push({ type: SKIPPED, description: 'the other copy did not start in time' });
      return {
        async intercept({ kind }, send) {
          if (STEPS.includes(kind)) await deadlines.stopDuring(meet(STEP_MS));
          return send();
        },
        end(): undefined {
          writeFileAtomic(own, String(OVER));
          // UI mode may run the test again.
          if (stepOfOther() === OVER) for (const file of [own, other]) rmSync(file, { force: true });
        },
      };
    },
  };
}
