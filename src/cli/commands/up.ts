import type { Command } from 'commander';

export function addUp(program: Command): void {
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
}
