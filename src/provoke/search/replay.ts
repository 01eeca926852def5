import type { Argument, Arguments } from '../../contract/run.js';
import type { ListedTest } from '../../contract/tests.js';
import { hasOption, optionOf } from '../../playwright/launch/arguments.js';
import { filterFor, surroundingsOf } from '../../playwright/launch/test-command.js';
import { MASK } from '../../shared/secrets/scrubber.js';
import { escapeRegExp } from '../../shared/text.js';
import type { Group } from './trials.js';

/** The arguments that run just these groups, which are of one project, naming them in this order. `all` are the known tests. */
export function replayArguments(groups: readonly Group[], all: readonly ListedTest[], given: Arguments): Arguments {
  const cases = groups.flat();
  const lineOf = ({ serial, line }: ListedTest): number | undefined => (serial ? serial.line : line);
  const filters = new Set(groups.map(([first]) => filterFor(first.spec, lineOf(first))));
  const project = cases[0]?.project;

  // A loop declares many tests on one line, and a helper declares them on none.
  const isNamedToo = (other: ListedTest): boolean =>
    cases.some((test) => test.spec === other.spec && [undefined, lineOf(other)].includes(lineOf(test)));
  // These keep tests out of `all` that the replay would not leave out.
  const knowsAll = !hasOption(given, '--grep', '--grep-invert', '--test-list', '--test-list-invert');
  const isExact =
    knowsAll && !all.some((other) => other.project === project && !cases.includes(other) && isNamedToo(other));
  const patternOf = (title: string): string => `${escapeRegExp(title).replaceAll(MASK, '.*')}( @.*)?`;
  const titles = cases.map(({ titlePath }) => titlePath.map(patternOf).join(' '));
  return [
    ...[...filters].map((filter): Argument => ({ values: [filter], words: [filter] })),
    ...(isExact ? [] : [optionOf('--grep', ` (${titles.join('|')})$`)]),
    ...surroundingsOf(given, project),
  ];
}
