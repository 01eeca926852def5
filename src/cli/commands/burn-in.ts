import type { Command } from 'commander';
import type { BurnInFlags } from '../../burn-in/command.js';
import { ownOptions, passesThrough, playwrightArguments } from '../pass-through.js';

export function addBurnIn(program: Command): void {
  passesThrough(program.command('burn-in'))
    .description('run the tests that a change affects several times, to catch flaky ones before they merge')
    .option('--all', 'burn in the tests that the filters name, or every test, with no diff')
    .option('--base-branch <ref>', "the revision to compare with (default: the CI's target, origin/HEAD, main, master)")
    .option('--percentage <0..1>', 'the share of the affected specs to run (default: 1)')
    .option('--repeat-each <n>', 'how many times each test runs (default: 3)')
    .option('--retries <n>', 'retries of a failed run (default: 0)')
    .option('--provoke [causes]', 'then upset timing and order to find fragile tests; for some causes, --provoke=a,b')
    .option('--no-provoke', 'only repeat, whatever the config says')
    .option('--fail-on-fragile', 'provoke, and exit 1 if a test is fragile')
    .option('--budget <time>', 'the time that it may take, such as 40s, 10m or 1h; the most urgent runs come first')
    .option('--shard <i/n>', 'run one part of the selection (or set PW_SHARD)')
    .option('--no-balance', 'split the shards by count, even where there is a recorded profile')
    .option('--dry-run', 'show what would run and why, and start nothing')
    .option('--json', 'print the selection, or after a run the report, to stdout')
    .option('--report <file>', "write the selection and each test's verdict as JSON")
    .option('--html <file>', 'write one page that shows why each test was selected, and how it did')
    .option('--advisory', 'exit 0 even when tests fail')
    .option('--burn-in-config <file>', 'a stand-alone .burn-in.config.ts')
    .action(async (_, flags: BurnInFlags, command: Command) => {
      const { burnIn } = await import('../../burn-in/command.js');
      process.exitCode = await burnIn(playwrightArguments(command), flags, ownOptions(command));
    });
}
