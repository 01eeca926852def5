import { execFileSync } from 'node:child_process';
import type { Preset, RunInfo } from '../contract/run.js';
import { PwlabsError } from '../shared/errors.js';
import { packagePath } from '../shared/system/paths.js';
import { warn } from '../shared/terminal.js';
import { standInExports } from './declared/exports.js';
import type { Lookup } from './declared/lookup.js';
import { runningNote, variablesOf } from './declared/running.js';
import { logFixtures } from './per-test/attach-logs.js';

const CURE = 'Run `npx pwlabs up` first, or run the tests with `npx pwlabs test`.';

export function preset(run: RunInfo): Preset {
  return {
    fixtures: logFixtures,
    configure(config) {
      if (run.command === 'playwright') Object.assign(process.env, variablesAfterUp(run));
      return config;
    },
  };
}

/** With no CLI around Playwright, nothing is started: the containers are those that `pwlabs up` left. */
function variablesAfterUp(run: RunInfo): Record<string, string> {
  const { containers } = run.config;
  const isWorker = process.env.TEST_WORKER_INDEX !== undefined;
  const runsTests = isWorker || (run.mode === 'run' && process.argv[2] === 'test');
  // An editor's server outlives `up` and `down`, so each of its processes looks again.
  const known = run.mode === 'run' ? runningNote.read(run) : undefined;
  const lookup = known ? { running: known } : run.mode === 'list' ? undefined : lookUp();
  if (lookup && 'running' in lookup) {
    if (!known) runningNote.write(run, lookup.running);
    return variablesOf(containers, lookup.running);
  }
  if (lookup && runsTests) throw new PwlabsError(`pwlabs: ${lookup.problem}`, { cure: CURE });
  if (lookup && run.mode === 'ui' && process.pid === run.pid) warn(`${lookup.problem}\n  ${CURE}`);
  return standInExports(containers);
}

function lookUp(): Lookup {
  const script = packagePath('dist/containers/declared/lookup.js');
  const output = execFileSync(process.execPath, [script], { encoding: 'utf8', windowsHide: true });
  // The user's config may have printed before it.
  return JSON.parse(output.slice(output.lastIndexOf('\n') + 1));
}
