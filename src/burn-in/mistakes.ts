// Playwright would refuse these, but a burn-in that selects nothing never starts it, and would pass.

import path from 'node:path';
import type { Arguments, PlaywrightProject } from '../contract/run.js';
import { commitsOf } from '../git/history.js';
import { filtersOf, hasOption, isKnownOption, lacksValue, optionValue } from '../playwright/launch/arguments.js';
import { optionsOf } from '../playwright/launch/quiet-commands.js';
import { listTests } from '../playwright/layout/list.js';
import { fileFilterOf, filterPattern } from '../playwright/layout/test-files.js';
import type { Selection } from '../selection/select.js';
import { allTestFiles, type Suite } from '../selection/suite.js';
import { PwlabsError } from '../shared/errors.js';
import { contentOf } from '../shared/system/files.js';
import { displayPath } from '../shared/system/paths.js';
import { shellQuote } from '../shared/system/shell.js';
import { print } from '../shared/terminal.js';
import { closestWord } from '../shared/text.js';
import type { Flags } from './settings.js';

/** Refuses the options that choose from a diff, where `--all` has none. */
export function checkFlags({ all, baseBranch, percentage }: Flags): void {
  const option = baseBranch === undefined ? percentage !== undefined && '--percentage' : '--base-branch';
  if (!all || !option) return;
  throw new PwlabsError(`${option} does not go with --all, which compares with nothing.`, {
    cure: 'Leave out one of them. To burn in fewer tests with --all, name their files or use --grep.',
  });
}

/** Someone who names tests that no change affects most likely wants them run regardless. */
export function suggestAll(args: Arguments, { base, selected }: Selection): void {
  const namesTests = filtersOf(args).length > 0 || hasOption(args, '--grep');
  if (base === null || selected.length > 0 || !namesTests) return;
  print('  Filters only limit what a change affects. To burn in these tests with no diff, add --all.');
}

/** Refuses an option that neither burn-in, whose own are `own`, nor Playwright has. */
export async function checkOptions(
  args: Arguments,
  own: readonly string[],
  playwright: PlaywrightProject,
): Promise<void> {
  const lacking = args.find(lacksValue);
  if (lacking)
    throw new PwlabsError(`${lacking.name} needs a value.`, { cure: '`pwlabs test --help` shows its form.' });
  const doubtful = args.flatMap(({ name }) => (name === undefined || isKnownOption(name) ? [] : name));
  const installed = doubtful.length > 0 ? await optionsOf(playwright) : [];
  const unknown = doubtful.find((name) => !installed.includes(name));
  if (unknown === undefined) return;
  const all = [...own, ...installed];
  const typed = unknown.replace(/^-+/, '--');
  const meant = all.find((name) => name.startsWith(typed)) ?? closestWord(typed, all);
  throw new PwlabsError(`unknown option ${unknown}${meant ? `; did you mean ${meant}?` : '.'}`, {
    cure: "`pwlabs burn-in --help` lists burn-in's options, and `pwlabs test --help` Playwright's.",
  });
}

/** Refuses a test filter that matches no spec of the whole suite, whatever has changed. */
export async function checkFilters(args: Arguments, suite: Suite): Promise<void> {
  const specs = [...allTestFiles(suite)];
  const filter = filtersOf(args).find((each) => !specs.some(fileFilterOf([each])));
  if (filter === undefined) return;
  const names = specs.flatMap((file) => [
    displayPath(file),
    path.basename(file),
    path.basename(file).split('.', 1).join(),
  ]);
  const [isRevision] = await commitsOf(suite.root, [filter]).catch(() => []);
  const meant = isRevision ? `--base-branch ${shellQuote(filter)}` : closestWord(filter, names);
  throw new PwlabsError(`the test filter "${filter}" matches no spec file${meant ? `; did you mean ${meant}?` : '.'}`, {
    cure: 'A word that is not an option limits the burn-in to the specs whose path it matches.',
  });
}

/** Refuses a `--grep` that matches no test of the whole suite. */
export async function checkGrep(
  args: Arguments,
  suite: Suite,
  playwright: PlaywrightProject,
  env: NodeJS.ProcessEnv,
): Promise<void> {
  const grep = optionValue(args, '--grep');
  if (!grep) return;
  const { source, flags } = filterPattern(grep, '--grep');
  const specs = [...allTestFiles(suite)];
  // Nearly always the text of some spec shows a match, and Playwright need not be started.
  const pattern = new RegExp(source, flags.replace('g', ''));
  if (specs.some((file) => pattern.test(contentOf(file) ?? ''))) return;
  const alone = args.filter(({ name = '' }) => ['--grep', '--project', '--tsconfig', '--browser'].includes(name));
  const { tests, error } = await listTests(playwright, alone, specs, env);
  if (tests.length > 0 || error) return;
  throw new PwlabsError(`--grep "${grep}" matches no test of the whole suite.`, {
    cure: 'To see the titles: npx pwlabs test --list',
  });
}
