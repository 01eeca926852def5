import type { Command } from 'commander';
import type { Settings } from '../../auth/settings.js';
import { withOptions } from '../../playwright/launch/arguments.js';
import { say } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';

interface Options {
  environment?: string;
  config?: string;
  project?: string;
}

export function addAuth(program: Command): void {
  const auth = program.command('auth').description('log users in, and list or remove their stored sessions');
  const subcommand = (name: string, description: string): Command =>
    auth.command(name).description(description).argument('[user]', 'only this user');

  subcommand('login', 'start the app as a run does, and log the declared users in afresh')
    .option('--environment <name>', 'the environment to log in to')
    .option('-c, --config <file>', 'the Playwright config')
    .option('--project <name>', 'the Playwright project whose base URL and browser to use')
    .action(async (user: string | undefined, { environment, config, project }: Options) => {
      const { loadProject } = await import('../../config/load.js');
      const { runLogin } = await import('../../auth/command.js');
      const args = withOptions([], { '--config': config || undefined, '--project': project || undefined });
      process.exitCode = await runLogin(loadProject({ playwrightArgs: args }), { user, environment }, args);
    });

  subcommand('status', "show each session's user, environment, age and expiry")
    .option('--environment <name>', 'only this environment')
    .action(async (user: string | undefined, { environment }: Options) => {
      const { formatStatuses, sessionStatuses } = await import('../../auth/sessions/status.js');
      const statuses = sessionStatuses(await loadSettings(), { user, environment });
      if (statuses.length > 0) process.stdout.write(`${formatStatuses(statuses)}\n`);
      else say(nothingStored(user));
    });

  subcommand('clear', 'remove stored sessions, so that the next run logs in')
    .option('--environment <name>', 'only this environment')
    .action(async (user: string | undefined, { environment }: Options) => {
      const { clearSessions } = await import('../../auth/sessions/clear.js');
      const removed = clearSessions(await loadSettings(), { user, environment });
      say(removed > 0 ? `removed ${count(removed, 'session')}.` : nothingStored(user));
    });
}

async function loadSettings(): Promise<Settings> {
  const { loadProject } = await import('../../config/load.js');
  const { settingsOf } = await import('../../auth/settings.js');
  return settingsOf(loadProject());
}

function nothingStored(user: string | undefined): string {
  return `no session is stored${user === undefined ? '' : ` for ${JSON.stringify(user)}`}.`;
}
