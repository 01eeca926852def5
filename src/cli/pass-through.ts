import type { Command } from 'commander';
import { joinArguments, parseArguments } from '../playwright/arguments.js';

const PLAYWRIGHT_ARGS = 'playwright-args';

/** Makes a command hand its action, as the first parameter, every argument that is not one of its own options. */
export function passesThrough(command: Command): Command {
  return command.argument(`[${PLAYWRIGHT_ARGS}...]`, 'given to `playwright test` as they are');
}

/**
 * Puts a pass-through command's own options first, and the rest behind `--`. Left to itself commander would drop
 * a `--`, and take the value in `--grep --record` for an option of ours.
 */
export function separateOwnArguments(program: Command, args: readonly string[]): string[] {
  const at = args.findIndex((word, index) => !word.startsWith('-') && args[index - 1] !== '--pwlabs-config');
  const command = program.commands.find((candidate) => candidate.name() === args[at]);
  if (command?.registeredArguments[0]?.name() !== PLAYWRIGHT_ARGS) return [...args];

  const globals = program.options.filter((option) => option.long !== '--version');
  const options = [...globals, ...command.createHelp().visibleOptions(command)];
  const takeValue = options.flatMap((option) => (option.required && option.long) || []);
  const parsed = parseArguments(args.slice(at + 1), takeValue);
  const own = parsed.filter(({ name }) => name !== undefined && options.some((option) => option.long === name));
  const rest = joinArguments(parsed.filter((argument) => !own.includes(argument)));
  // An option that lacks its value must stay last, or it would take the `--` for one.
  const lacksValue = own.some(({ name = '', values }) => takeValue.includes(name) && values.length === 0);
  return [...args.slice(0, at + 1), ...own.flatMap(({ words }) => words), ...(lacksValue ? [] : ['--', ...rest])];
}
