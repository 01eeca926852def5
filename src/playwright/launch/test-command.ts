// The commands that pwlabs prints, for a person to run a test again.

import type { Arguments } from '../../contract/run.js';
import { displayPath } from '../../shared/system/paths.js';
import { shellQuote } from '../../shared/system/shell.js';
import { optionOf, optionValue, wordsOf } from './arguments.js';

export function testCommand(args: Arguments): string {
  const { PWLABS_CONFIG: config } = process.env;
  const words = wordsOf([...args, ...(config ? [optionOf('--pwlabs-config', config)] : [])]);
  // npx cannot find a package under Yarn's Plug'n'Play.
  return `${process.versions.pnp ? 'yarn' : 'npx'} pwlabs test ${words.map((word) => shellQuote(word)).join(' ')}`;
}

/** The test filter for a spec, or for what one of its lines declares. */
export function filterFor(file: string, line: number | undefined): string {
  const relative = displayPath(file).replace(/^(\.\.\/)+/, '');
  // A filter is an expression over the whole path, so `a.spec.ts` alone would match `data.spec.ts`.
  const filter = (relative.includes('/') ? relative : `/${relative}`).replace(/^-|[\\^$*+?()[\]{}|]/g, '\\$&');
  return line === undefined ? filter : `${filter}:${line}`;
}

/** The options that give a test of this project the same surroundings as `given` did. */
export function surroundingsOf(given: Arguments, project: string | undefined): Arguments {
  const valued = ['--config', '--tsconfig', '--browser', '--timeout'].flatMap((name) => {
    const value = optionValue(given, name);
    return value ? optionOf(name, value) : [];
  });
  const flags = given.filter(({ name }) => name === '--no-deps' || name === '--ignore-snapshots');
  return [...valued, ...flags, ...(project ? [optionOf('--project', project)] : [])];
}
