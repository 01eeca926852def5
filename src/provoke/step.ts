import type { Step } from '../contract/run.js';
import { hasOption, optionOf, optionValue, optionValues, withOptions } from '../playwright/launch/arguments.js';
import { say } from '../shared/terminal.js';
import { copyNameOf } from './causes/copies.js';

/** Keeps both copies of a test in a replay under `parallel`, where an option of Playwright's would leave one. */
export function copiesStep(): Step {
  return {
    start(run) {
      if (run.mode === 'ui') {
        const copies = optionValues(run.args, '--project').map((name) => optionOf('--project', copyNameOf(name)));
        run.args = [...copies, ...run.args];
        say('under "Projects", tick the copy too, so that both run.');
      }
      // `--debug` allows only one worker, so it is given as all else that it stands for.
      if (!hasOption(run.args, '--debug') || optionValue(run.args, '--debug') === 'cli') return;
      const others = run.args.filter(({ name }) => name !== '--debug');
      run.args = withOptions(others, { '--headed': true, '--timeout': 0, '--global-timeout': 0 });
      run.env.PWDEBUG = '1';
    },
  };
}
