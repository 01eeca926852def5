import type { Step } from '../contract/run.js';
import { hasOption, optionValue, withOptions } from '../playwright/launch/arguments.js';

/** For a replay under `parallel`. `--debug` would allow only one worker, so it is given as all else that it stands for. */
export function copiesStep(): Step {
  return {
    start(run) {
      if (!hasOption(run.args, '--debug') || optionValue(run.args, '--debug') === 'cli') return;
      const others = run.args.filter(({ name }) => name !== '--debug');
      run.args = withOptions(others, { '--headed': true, '--timeout': 0, '--global-timeout': 0 });
      run.env.PWDEBUG = '1';
    },
  };
}
