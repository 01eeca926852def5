import type { Command } from 'commander';
import { print } from '../../shared/terminal.js';

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('check the set-up, and say how to mend it')
    .action(async () => {
      const { runChecks } = await import('../../doctor/checks.js');
      const { formatChecks } = await import('../../doctor/format.js');
      const checks = await runChecks();
      print(formatChecks(checks));
      process.exitCode = checks.some(({ status }) => status === 'fail') ? 2 : 0;
    });
}
