import type { Command } from 'commander';

export function addReport(program: Command): void {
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
}
