import { readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/sandbox.mjs';

/** The code blocks of a page whose fence names a file, as in ```ts title="tests/a.spec.ts", ready for a project. */
export function examplesIn(page: string): Record<string, string> {
  const blocks = readFileSync(path.join(checkout, page), 'utf8').matchAll(/^```\w+ title="(.+?)"\n([\s\S]*?)^```$/gm);
  return Object.fromEntries([...blocks].map(([, file, code]) => [file, code]));
}
