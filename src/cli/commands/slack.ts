import { type Command, InvalidArgumentError } from 'commander';
import type { Project } from '../../contract/run.js';

export function addSlack(program: Command): void {
  const slack = program
    .command('slack')
    .description('post merged reports, preview a message, answer the status filter');

  slack
    .command('send')
    .description("post one message for all the shards' blob reports")
    .argument('<folder>', 'the folder that holds the blob reports')
    .action(async (folder: string) => {
      const { project, commands } = await load();
      process.exitCode = await commands.sendMerged(project, folder);
    });

  slack
    .command('preview')
    .description('print the payload and a Block Kit Builder link, and send nothing')
    .argument('[folder]', 'a folder of blob reports; without one, a sample run is shown')
    .action(async (folder: string | undefined) => {
      const { project, commands } = await load();
      process.exitCode = await commands.previewMessage(project, folder);
    });

  slack
    .command('listen')
    .description('answer the status filter; needs SLACK_SIGNING_SECRET')
    .option('--port <number>', 'the port; 0 takes a free one', parsePort, 3000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .action(async ({ host, port }: { host: string; port: number }) => {
      // The config's env files may hold the secret. To Node, an empty host means every interface.
      const { commands } = await load();
      process.exitCode = await commands.listen(host || '127.0.0.1', port);
    });
}

async function load(): Promise<{ project: Project; commands: typeof import('../../slack/command.js') }> {
  const { loadProject } = await import('../../config/load.js');
  return { project: loadProject(), commands: await import('../../slack/command.js') };
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}
