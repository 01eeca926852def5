import type { Command } from 'commander';

export function addProfile(program: Command): void {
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
}
