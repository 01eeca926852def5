/** Playwright's options that always take the next argument, even one that starts with a dash. */
const TAKES_VALUE = new Set(
  `--add-reporter --browser --config --global-timeout --grep --grep-invert --last-failed-file --max-failures --output
  --project --repeat-each --reporter --retries --run-agents --shard --test-list --test-list-invert --timeout --trace
  --tsconfig --ui-host --ui-port --update-source-method --workers`.split(/\s+/),
);
const MAY_TAKE_VALUE = new Set(['--debug', '--only-changed', '--shuffle', '--update-snapshots']);
const LONG_NAMES: Record<string, string> = {
  c: '--config',
  g: '--grep',
  G: '--grep-invert',
  h: '--help',
  j: '--workers',
  u: '--update-snapshots',
};

/** One option with its values, or one test filter. */
export interface Argument {
  /** The option's long name; undefined for a test filter. */
  name: string | undefined;
  values: string[];
  /** The words as they were typed. */
  words: string[];
}

/** Groups the words of a `playwright test` command as Playwright does. `alsoTakeValue` are options of pwlabs' own. */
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

export function hasOption(args: readonly string[], ...names: string[]): boolean {
  return parseArguments(args).some(({ name }) => name !== undefined && names.includes(name));
}

/** Every value given for an option, in order. */
export function optionValues(args: readonly string[], option: string): string[] {
  return parseArguments(args).flatMap(({ name, values }) => (name === option ? values : []));
}

/** The value of an option; as in Playwright, the last one wins. */
export function optionValue(args: readonly string[], option: string): string | undefined {
  return optionValues(args, option).at(-1);
}

export function withoutOption(args: readonly string[], option: string): string[] {
  // An option that lacks its value stays, for Playwright to report.
  const lacksValue = ({ values }: Argument): boolean => values.length === 0 && TAKES_VALUE.has(option);
  return joinArguments(parseArguments(args).filter((argument) => argument.name !== option || lacksValue(argument)));
}

/** Sets an option in place of any that was given. */
export function withOption(args: readonly string[], option: string, value: string): string[] {
  return [`${option}=${value}`, ...withoutOption(args, option)];
}

/** The words of some arguments. Filters move to the front where an option before them would now swallow them. */
export function joinArguments(parsed: readonly Argument[]): string[] {
  const words = parsed.flatMap((argument) => argument.words);
  if (parseArguments(words).length === parsed.length) return words;
  const filters = parsed.filter(({ name }) => name === undefined);
  return [...filters, ...parsed.filter(({ name }) => name !== undefined)].flatMap((argument) => argument.words);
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
