import type { Step } from '../contract/run.js';
import { PwlabsError } from '../shared/errors.js';
import { durationsNote } from './notes.js';
import { keyOfEntry } from './storage/format.js';
import { readProfile } from './storage/store.js';

/** Hands the profile's durations to a shard, and saves what a run has recorded. */
export function profileStep(): Step {
  return {
    start(run) {
      if (run.record && run.mode !== 'run') {
        throw new PwlabsError(`--record does not work with ${run.mode === 'list' ? '--list' : 'UI mode'}.`, {
          cure: 'Record an ordinary run: pwlabs test --record',
        });
      }
      // Read when recording too, so that a profile which cannot be updated is reported before the tests and not after.
      const tests = (run.balance || !run.shard ? readProfile(run.dir)?.tests : undefined) ?? [];
      if (run.balance && tests.length > 0)
        durationsNote.write(
          run,
          tests.map((entry) => [keyOfEntry(entry), entry.ms]),
        );
    },
    async finish(run, exitCode, results) {
      if (run.record) await (await import('./record/record.js')).saveRecording(run, exitCode, results());
      return exitCode;
    },
  };
}
