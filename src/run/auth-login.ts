import path from 'node:path';
import { loginRequestNote } from '../auth/login-request.js';
import type { Selection } from '../auth/status.js';
import { PwlabsError } from '../shared/errors.js';
import type { Project, Step } from '../shared/run.js';
import { runTests } from './run-tests.js';

const NO_FILE = '$^';

/**
 * Logs in afresh. The app has to be up, so this is a run with no tests: containers, web servers and the global
 * setups, of which the last does the work. `args` are Playwright's. Gives the exit code.
 */
export function runLogin(project: Project, selection: Selection, args: readonly string[]): Promise<number> {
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
      run.args.push('--reporter=dot', `--output=${path.join(run.scratchDir, 'results')}`);
    },
    finish: (_, exitCode) => (exitCode === 1 ? 2 : exitCode),
  };
  return runTests({
    project: { ...project, config: { ...project.config, quarantine: [], slack: undefined } },
    command: 'test',
    args: [NO_FILE, '--pass-with-no-tests', ...args],
    steps: [step],
    keepStdout: true,
  });
}
