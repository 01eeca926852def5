import path from 'node:path';
import { type Command, Option } from 'commander';
import type { ScaffoldOptions } from '../../init/scaffold.js';
import { print } from '../../shared/terminal.js';
import { addAuth } from './auth.js';
import { addBurnIn } from './burn-in.js';
import { addSlack } from './slack.js';
import { addTest } from './test.js';

/** Adds every command, in the order of `--help`. One with many options or subcommands has a file of its own. */
export function addCommands(program: Command): void {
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

  addTest(program);
  addBurnIn(program);

  program
    .command('report')
    .description("join the pages of a burn-in's shards into one")
    .argument('<pages...>', 'what `burn-in --shard --html` wrote, or folders that hold them')
    .requiredOption('--html <file>', 'the page to write')
    .action(async (pages: string[], { html }: { html: string }) => {
      const { joinPages } = await import('../../burn-in/page/join.js');
      const { readPages, writePage } = await import('../../burn-in/page/file.js');
      writePage(html, joinPages(readPages(pages)));
    });

  program
    .command('up')
    .description('start the declared containers, and keep them running between runs')
    .action(async () => {
      const { loadProject } = await import('../../config/load.js');
      const { withLifetime } = await import('../../run/lifetime.js');
      const { up } = await import('../../containers/up.js');
      const project = loadProject();
      process.exitCode = await withLifetime((lifetime) => up(project, lifetime).then(() => 0));
    });

  program
    .command('down')
    .description("remove this project's containers, and the orphans of dead runs")
    .action(async () => {
      const { findConfig } = await import('../../config/find.js');
      const { down } = await import('../../containers/down.js');
      // The config is found and not loaded, so that a broken one does not stand in the way of a clean-up.
      const configFile = process.env.PWLABS_CONFIG || findConfig(process.cwd());
      await down(configFile ? path.dirname(path.resolve(configFile)) : process.cwd());
    });

  addAuth(program);
  addSlack(program);

  program
    .command('profile')
    .description('work with the profile that `pwlabs test --record` writes')
    .command('merge')
    .description("join the shards' part files into .pwlabs/profile.json")
    .argument('<files...>', 'part files, or folders that hold them')
    .action(async (files: string[]) => {
      const { loadProject } = await import('../../config/load.js');
      const { mergeParts } = await import('../../profile/storage/merge.js');
      mergeParts(loadProject(), files);
    });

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
