import type { Command } from 'commander';
import { parseCause } from '../../contract/provocation.js';
import { hasOption } from '../../playwright/launch/arguments.js';
import { startAhead } from '../../playwright/launch/head-start.js';
import { PwlabsError } from '../../shared/errors.js';
import { print } from '../../shared/terminal.js';
import { ownOptions, passesThrough, playwrightArguments } from '../pass-through.js';

interface TestFlags {
  record?: boolean;
  balance: boolean;
  provokeWith?: string;
  affected?: boolean;
  baseBranch?: string;
}

export function addTest(program: Command): void {
  passesThrough(program.command('test'))
    .description('run the suite, as `playwright test` does')
    .option('--affected', 'run the tests that the change affects; all, where it cannot be traced')
    .option('--base-branch <ref>', 'the revision that --affected compares with')
    .option('--record', "record each test's duration and the app files that it ran")
    .option('--no-balance', "leave --shard to Playwright's own split")
    .option('--provoke-with <cause>', 'disturb the tests as `burn-in --provoke` does, to replay a fragile one')
    .helpOption(false)
    .action(async (_, { provokeWith: cause, affected, baseBranch, ...options }: TestFlags, command: Command) => {
      const provokeWith = cause === undefined ? undefined : parseCause('--provoke-with', cause);
      const args = playwrightArguments(command);
      if (hasOption(args, '--help')) {
        process.exitCode = await showHelp(command);
        return;
      }
      if (affected) {
        const { testAffected } = await import('../../burn-in/command.js');
        process.exitCode = await testAffected(args, { ...options, provokeWith, baseBranch }, ownOptions(command));
        return;
      }
      if (baseBranch !== undefined)
        throw new PwlabsError('--base-branch needs --affected.', {
          cure: 'Write: pwlabs test --affected --base-branch REF',
        });
      const headStart = startAhead(args);
      try {
        const { loadProject } = await import('../../config/load.js');
        const { runTests } = await import('../../run/run-tests.js');
        const project = loadProject({ playwrightArgs: args });
        process.exitCode = await runTests({ project, command: 'test', args, headStart, provokeWith, ...options });
      } finally {
        headStart?.discard();
      }
    });
}

/** Our options go to stderr, so that stdout is Playwright's help alone. */
async function showHelp(command: Command): Promise<number> {
  print(command.helpInformation());
  const { locatePackage } = await import('../../playwright/launch/locate.js');
  const { spawnPlaywright } = await import('../../playwright/launch/spawn.js');
  return spawnPlaywright(locatePackage(process.cwd()), ['test', '--help']);
}
