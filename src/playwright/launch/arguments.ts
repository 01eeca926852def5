import type { Argument, Arguments, RunInfo } from '../../contract/run.js';

/** Playwright's options that always take the next argument, even one that starts with a dash. */
const TAKES_VALUE = new Set(
  `--add-reporter --browser --config --global-timeout --grep --grep-invert --last-failed-file --max-failures --output
  --project --repeat-each --reporter --retries --run-agents --shard --test-list --test-list-invert --timeout --trace
  --tsconfig --ui-host --ui-port --update-source-method --workers`.split(/\s+/),
);
const MAY_TAKE_VALUE = new Set(['--debug', '--only-changed', '--shuffle', '--update-snapshots']);
const TAKES_NONE = new Set(
  `-x --fail-on-flaky-tests --forbid-only --fully-parallel --headed --ignore-snapshots --last-failed --list --no-deps
  --pass-with-no-tests --quiet --ui`.split(/\s+/),
);
const LONG_NAMES: Record<string, string> = {
  c: '--config',
  g: '--grep',
  G: '--grep-invert',
  h: '--help',
  j: '--workers',
  u: '--update-snapshots',
};

/**
 * Groups the words of a `playwright test` command as Playwright does. `alsoTakeValue` are options of pwlabs' own.
 * Only the process that owns a run calls it; all other code is handed the result, as `run.args`.
 */
export function parseArguments(args: readonly string[], alsoTakeValue: readonly string[] = []): Argument[] {
  const words = [...args];
  const parsed: Argument[] = [];
  const isValue = (word: string | undefined): boolean => word !== undefined && !/^-./.test(word);
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') return [...parsed, { name: '--', values: [...words], words: [word, ...words] }];
    if (isValue(word)) {
      parsed.push({ name: undefined, values: [word], words: [word] });
      continue;
    }
    // `-x` takes no value, so it can lead a group such as `-xc file`.
    if (/^-x./.test(word)) {
      words.unshift(`-${word.slice(2)}`);
      word = '-x';
    }
    const { name, attached } = splitOption(word);
    let taken = 0;
    if (attached === undefined) {
      const required = TAKES_VALUE.has(name) || alsoTakeValue.includes(name);
      if (required || (MAY_TAKE_VALUE.has(name) && isValue(words[0]))) taken = 1;
      while (name === '--project' && isValue(words[taken])) taken++;
    }
    const following = words.splice(0, taken);
    parsed.push({ name, values: attached === undefined ? following : [attached], words: [word, ...following] });
  }
  return parsed;
}

export function hasOption(args: Arguments, ...names: string[]): boolean {
  return args.some(({ name }) => name !== undefined && names.includes(name));
}

/** Every value given for an option, in order. */
export function optionValues(args: Arguments, option: string): string[] {
  return args.flatMap(({ name, values }) => (name === option ? values : []));
}

/** The value of an option; as in Playwright, the last one wins. */
export function optionValue(args: Arguments, option: string): string | undefined {
  return optionValues(args, option).at(-1);
}

/** Whether this is one of Playwright's options. A later release may have others. */
export function isKnownOption(name: string): boolean {
  return name === '--' || [TAKES_VALUE, MAY_TAKE_VALUE, TAKES_NONE].some((names) => names.has(name));
}

export function lacksValue({ name = '', values }: Argument): boolean {
  return values.length === 0 && TAKES_VALUE.has(name);
}

/** The test filters, such as `cart.spec.ts:12`. */
export function filtersOf(args: Arguments): string[] {
  return args.flatMap(({ name, values }) => (name === undefined ? values : []));
}

export function modeOf(args: Arguments): RunInfo['mode'] {
  if (hasOption(args, '--ui', '--ui-host', '--ui-port')) return 'ui';
  return hasOption(args, '--list') ? 'list' : 'run';
}

/** Sets options in place of any that were given. `true` is for one that takes no value, and undefined sets nothing. */
export function withOptions(args: Arguments, options: Record<string, string | number | true | undefined>): Arguments {
  const added = Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : optionOf(name, value)));
  // An option that lacks its value stays, for Playwright to report.
  const stays = (argument: Argument): boolean => !hasOption(added, argument.name ?? '') || lacksValue(argument);
  return [...added, ...args.filter(stays)];
}

export function optionOf(name: string, value: string | number | true): Argument {
  return value === true
    ? { name, values: [], words: [name] }
    : { name, values: [`${value}`], words: [`${name}=${value}`] };
}

/** The words to start Playwright with. Filters move to the front where an option before them would swallow them. */
export function wordsOf(args: Arguments): string[] {
  const isFilter = (argument: Argument | undefined): boolean => argument !== undefined && argument.name === undefined;
  const isSwallowed = args.some((argument, index) => takesNextWord(argument) && isFilter(args[index + 1]));
  const ordered = isSwallowed ? [...args.filter(isFilter), ...args.filter((argument) => !isFilter(argument))] : args;
  return ordered.flatMap(({ words }) => words);
}

function takesNextWord({ name = '', values, words }: Argument): boolean {
  return name === '--project' ? words[0] === name : MAY_TAKE_VALUE.has(name) && values.length === 0;
}

function splitOption(word: string): { name: string; attached: string | undefined } {
  if (!word.startsWith('--')) {
    const name = LONG_NAMES[word.charAt(1)];
    return name ? { name, attached: word.slice(2) || undefined } : { name: word, attached: undefined };
  }
  const equals = word.indexOf('=');
  return equals < 0
    ? { name: word, attached: undefined }
    : { name: word.slice(0, equals), attached: word.slice(equals + 1) };
}
