import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { isPwlabsError, messageOf } from '../shared/errors.js';
import { isCi } from '../shared/system/ci.js';
import { packagePath } from '../shared/system/paths.js';
import { isVerbose, print, say } from '../shared/terminal.js';
import { stopWithJob } from './cancelled-job.js';
import { addCommands } from './commands/all.js';
import { separateOwnArguments } from './pass-through.js';

const USAGE_ERROR = 2;

/** Runs the CLI. A command gives its result by setting `process.exitCode`. */
export async function main(args: string[]): Promise<void> {
  // A closed terminal or pipe must not stop the clean-up.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    const program = createProgram();
    await program.parseAsync(separateOwnArguments(program, args), { from: 'user' });
  } catch (error) {
    process.exitCode = report(error);
  }
}

function createProgram(): Command {
  const program = new Command('pwlabs')
    .description('Playwright Test with containers, logins, cancellation, burn-in and Slack, from one config file.')
    .version(require(packagePath('package.json')).version)
    .option('--pwlabs-config <file>', "pwlabs' own config (or set PWLABS_CONFIG)")
    .option('--verbose', 'show stack traces')
    .on('option:pwlabs-config', (file: string) => Object.assign(process.env, { PWLABS_CONFIG: file }))
    .on('option:verbose', () => Object.assign(process.env, { PWLABS_VERBOSE: '1' }))
    // A listener is a server, and is meant to be left in the background.
    .hook('preAction', (_, command) => void (isCi() && command.name() !== 'listen' && stopWithJob()))
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text) => say(text.replace(/^error: /, '').trimEnd()) })
    .exitOverride();
  addCommands(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : USAGE_ERROR;
  say(messageOf(error));
  if (isVerbose()) print(inspect(error));
  else if (!isPwlabsError(error)) print('  Run again with --verbose to see where this came from.');
  return USAGE_ERROR;
}
