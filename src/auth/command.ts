import path from 'node:path';
import type { Argument, Arguments, Project, Step } from '../contract/run.js';
import { withOptions } from '../playwright/launch/arguments.js';
import { runTests } from '../run/run-tests.js';
import { PwlabsError } from '../shared/errors.js';
import type { Selection } from './sessions/status.js';
import { loginRequestNote } from './wiring/login-request.js';

const NO_FILE: Argument = { values: ['$^'], words: ['$^'] };

/**
 * Logs in afresh. The app has to be up, so this is a run with no tests: containers, web servers and the global
 * setups, of which the last does the work. `args` are Playwright's. Gives the exit code.
 */
export function runLogin(project: Project, selection: Selection, args: Arguments): Promise<number> {
  const { auth } = project.config;
  if (!auth) {
    throw new PwlabsError('there is nobody to log in: the pwlabs config has no `auth`.', {
      cure: 'Add auth.login or auth.provider, as node_modules/pwlabs/docs/auth.md shows.',
    });
  }
  const step: Step = {
    start(run) {
      loginRequestNote.write(run, selection);
      // The results and reports of the last real run stay as they are.
      run.args = withOptions(run.args, { '--reporter': 'dot', '--output': path.join(run.scratchDir, 'results') });
    },
    finish: (_, exitCode) => (exitCode === 1 ? 2 : exitCode),
  };
  return runTests({
    project: { ...project, config: { ...project.config, quarantine: [], slack: undefined } },
    command: 'test',
    onlyLogsIn: true,
    args: withOptions([NO_FILE, ...args], { '--pass-with-no-tests': true }),
    steps: [step],
    keepStdout: true,
  });
}
