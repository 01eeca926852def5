import { readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/sandbox.mjs';

const types = readFileSync(path.join(checkout, 'node_modules/playwright-core/types/types.d.ts'), 'utf8');

/** Whether the installed Playwright takes `{ signal }`, and so can close a request of its own. */
const TAKES_SIGNAL = types.includes('signal?: AbortSignal');

/** A spec's `./help`. `timeOut` makes the timeout come when the test is ready for it, however loaded the machine is. */
export const HELP = `
  import { test } from '@playwright/test';
  export const url = process.env.SERVER!;
  export const ask = async (path: string) => (await fetch(url + path)).text();
  export const closedByPlaywright = async (name: string) => (${TAKES_SIGNAL} ? ask('/closed/' + name) : 'closed');
  export const never = new Promise<never>(() => {});
  export const timeOut = () => { test.setTimeout(1); return never; };
  export const note = (type: string, value: unknown) => void test.info().annotations.push({ type, description: String(value) });
`;

/** A test's annotations, by type. */
export function notesOf({ annotations }): Record<string, string> {
  return Object.fromEntries(annotations.map(({ type, description }) => [type, description]));
}
