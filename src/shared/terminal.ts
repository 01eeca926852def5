import { styleText } from 'node:util';

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow';

/** Writes a message of pwlabs' own. These all go to stderr, so that stdout stays Playwright's. */
export function say(message: string): void {
  print(`${paint('dim', 'pwlabs:')} ${message}`);
}

export function warn(message: string): void {
  say(`${paint('yellow', 'warning:')} ${message}`);
}

/** Writes to stderr with no prefix, for tables and the like. */
export function print(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function isVerbose(): boolean {
  return Boolean(process.env.PWLABS_VERBOSE);
}

/** Whether stderr may be coloured and redrawn. */
export function isTerminal(): boolean {
  return Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb';
}

export function paint(style: Style, text: string): string {
  return isTerminal() && !process.env.NO_COLOR ? styleText(style, text) : text;
}
