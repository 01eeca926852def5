import { expect, test } from 'vitest';
import {
  hasOption,
  optionValue,
  optionValues,
  parseArguments as parse,
  withOptions,
  wordsOf,
} from '../../src/playwright/launch/arguments.js';
import { createProject } from '../support/project.js';

test.each([
  [['-c', 'a'], 'a'],
  [['-ca'], 'a'],
  [['-xc', 'a'], 'a'],
  [['--config=a=b'], 'a=b'],
  [['--config', 'a', '-c', 'b'], 'b'],
  [['--grep', '-c', 'a'], undefined],
  [['--', '-c', 'a'], undefined],
])('the config in %j is %s', (args, config) => {
  expect(optionValue(parse(args), '--config')).toBe(config);
});

test('--project takes every word up to the next option', () => {
  expect(optionValues(parse(['--project', 'a', 'b', '--headed', 'c', '--project=d', 'e']), '--project')).toEqual([
    'a',
    'b',
    'd',
  ]);
});

test('a value is not taken for an option', () => {
  expect(hasOption(parse(['-g', '--list']), '--list')).toBe(false);
});

test.each(['--project p', '-u', '--only-changed'])('replacing an option does not feed a filter to %s', (open) => {
  const words = open.split(' ');
  expect(wordsOf(withOptions(parse([...words, '-c', 'x', 'a.spec']), { '--config': 'y' }))).toEqual([
    'a.spec',
    '--config=y',
    ...words,
  ]);
});

test('an option that lacks its value is left for Playwright to report', () => {
  expect(wordsOf(withOptions(parse(['-c']), { '--config': 'x' }))).toEqual(['--config=x', '-c']);
});

test('every option of the installed Playwright that needs a value is known to take one', async () => {
  const { stdout } = await createProject({}, { git: false }).playwright(['test', '--help']);
  const options = [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+) </gm)].map(([, name]) => name);
  expect(options).toContain('--grep');
  expect(options.filter((name) => optionValue(parse([name, '-value']), name) !== '-value')).toEqual([]);
});
