import { type Command, Option } from 'commander';
import type { ScaffoldOptions } from '../../init/scaffold.js';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a starting config, and an example suite where there is no Playwright config')
    .addOption(new Option('--format <format>', "the config's format").choices(['ts', 'json']).default('ts'))
    .addOption(new Option('--ci <service>', 'also write a workflow with sharded burn-in').choices(['github', 'gitlab']))
    .option('--force', 'replace files that are already there')
    .action(async (options: ScaffoldOptions) => {
      const { scaffold } = await import('../../init/scaffold.js');
      await scaffold(process.cwd(), options);
    });
}
