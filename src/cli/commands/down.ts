import path from 'node:path';
import type { Command } from 'commander';

export function addDown(program: Command): void {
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
}
