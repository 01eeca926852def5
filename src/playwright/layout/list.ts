// Asks Playwright itself which tests some specs declare. It loads them, which takes seconds, so it is asked last.

import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { JSONReport, JSONReportSuite } from '@playwright/test/reporter';
import { RUN_VARIABLE } from '../../contract/handoff.js';
import type { Arguments, PlaywrightProject } from '../../contract/run.js';
import { redact } from '../../contract/secrets.js';
import type { TestName } from '../../contract/tests.js';
import { contentOf, realPathOf, remove } from '../../shared/system/files.js';
import { escapeRegExp } from '../../shared/text.js';
import { filtersOf, withOptions, wordsOf } from '../launch/arguments.js';
import { runQuietly, withoutStack } from '../launch/quiet-commands.js';

/** More than this would not fit a command line, so the whole suite is listed instead. */
const MOST_FILTER_CHARACTERS = 20_000;

interface LocatedTest extends TestName {
  line: number;
}

export interface Listing {
  /** Those that the user's configs and options let through. There are none if any spec fails to load. */
  tests: LocatedTest[];
  /** The first line of what kept the specs from loading. */
  error: string | undefined;
}

/** Lists at least the tests of `files`, as `playwright test` with these arguments would. */
export async function listTests(
  { cli, configFile, configDir }: PlaywrightProject,
  args: Arguments,
  files: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<Listing> {
  // By name alone, since Playwright matches a path as the config spells it, links and all.
  const names = [...new Set(files.map((file) => `[\\\\/]${escapeRegExp(path.basename(file))}$`))];
  // Filters join with "or", so those of the user are left to themselves.
  const narrows = filtersOf(args).length === 0 && names.join(' ').length < MOST_FILTER_CHARACTERS;
  const filters = narrows ? names.map((name) => ({ values: [name], words: [name] })) : [];
  const options = withOptions(
    [...filters, ...args.filter(({ name = '' }) => !/^--(ui|debug|add-reporter)/.test(name))],
    {
      '--list': true,
      '--pass-with-no-tests': true,
      '--config': configFile ?? configDir,
      '--reporter': 'json',
      '--repeat-each': 1,
      '--shard': '1/1',
    },
  );
  const dir = mkdtempSync(path.join(tmpdir(), 'pwlabs-list-'));
  const output = path.join(dir, 'tests.json');
  try {
    const { stderr } = await runQuietly(cli, ['test', ...wordsOf(options)], {
      env: { ...env, [RUN_VARIABLE]: undefined, PLAYWRIGHT_JSON_OUTPUT_FILE: output },
    });
    const text = contentOf(output);
    if (!text) return { tests: [], error: firstLineOf(stderr) };
    const { config, suites, errors }: JSONReport = JSON.parse(text);
    return {
      tests: suites.flatMap((suite) => testsIn(suite, realPathOf(path.resolve(config.rootDir, suite.file)), [])),
      error: errors[0] && firstLineOf(errors[0].message ?? errors[0].value ?? ''),
    };
  } finally {
    remove(dir);
  }
}

function testsIn({ specs, suites = [] }: JSONReportSuite, file: string, titles: readonly string[]): LocatedTest[] {
  return [
    ...specs.flatMap(({ title, line, tests }) =>
      tests.map(({ projectName }) => ({
        file,
        project: projectName,
        titlePath: [...titles, title].filter(Boolean),
        line,
      })),
    ),
    ...suites.flatMap((inner) => testsIn(inner, file, [...titles, inner.title])),
  ];
}

function firstLineOf(error: string): string {
  return redact(withoutStack(error).split('\n', 1)[0] || 'an error with no message');
}
