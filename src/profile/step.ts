import { hasOption } from '../playwright/arguments.js';
import { PwlabsError } from '../shared/errors.js';
import type { Step } from '../shared/run.js';
import { balanceNote } from './notes.js';
import { readProfile } from './store.js';
import { keyOf } from './test-name.js';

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
      const isPart = hasOption(run.args, '--shard');
      const profile = run.balance || !isPart ? readProfile(run.dir) : undefined;
      run.balance &&= Boolean(profile?.tests.length);
      if (!profile || !run.balance) return;
      balanceNote.write(run, {
        durations: profile.tests.map((entry) => [keyOf(entry), entry.ms]),
        noDeps: hasOption(run.args, '--no-deps'),
      });
    },
    async finish(run, exitCode) {
      if (run.record) await (await import('./record.js')).saveRecording(run, exitCode);
      return exitCode;
    },
  };
}
