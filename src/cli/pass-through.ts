import type { Command } from 'commander';
import type { Arguments } from '../contract/run.js';
import { parseArguments, wordsOf } from '../playwright/launch/arguments.js';

const PLAYWRIGHT_ARGS = 'playwright-args';

const passedOn = new WeakMap<Command, Arguments>();

/** Makes a command leave to Playwright every argument that is not one of its own options. */
export function passesThrough(command: Command): Command {
  return command.argument(`[${PLAYWRIGHT_ARGS}...]`, 'given to `playwright test` as they are');
}

/** The arguments that a pass-through command leaves to Playwright. */
export function playwrightArguments(command: Command): Arguments {
  return passedOn.get(command) ?? [];
}

/** The long names of a command's own options. */
export function ownOptions(command: Command): string[] {
  return command
    .createHelp()
    .visibleOptions(command)
    .flatMap(({ long }) => long ?? []);
}

/**
 * Sets a pass-through command's arguments for Playwright aside, and gives the words that are left for commander.
 * Given them all it would drop a `--`, and take the value in `--grep --record` for an option of ours.
 */
export function separateOwnArguments(program: Command, words: readonly string[]): string[] {
  const at = words.findIndex((word, index) => !word.startsWith('-') && words[index - 1] !== '--pwlabs-config');
  const command = program.commands.find((candidate) => candidate.name() === words[at]);
  if (command?.registeredArguments[0]?.name() !== PLAYWRIGHT_ARGS) return [...words];

  const globals = program.options.filter((option) => option.long !== '--version');
  const options = [...globals, ...command.createHelp().visibleOptions(command)];
  const takeValue = options.flatMap((option) => (option.required && option.long) || []);
  const args = parseArguments(words.slice(at + 1), takeValue);
  const own = args.filter(({ name }) => name !== undefined && options.some((option) => option.long === name));
  passedOn.set(
    command,
    args.filter((argument) => !own.includes(argument)),
  );
  return [...words.slice(0, at + 1), ...wordsOf(own)];
}
