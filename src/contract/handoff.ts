import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../shared/errors.js';
import { type Keys, mapLeaves, valueAt } from '../shared/values.js';
import type { Run, RunInfo } from './run.js';

/** Names the run's scratch folder, or a batch's folder in it. The facts are in a private file there, since a config can hold secrets. */
export const RUN_VARIABLE = 'PWLABS_RUN';
const RUN_FILE = 'run.json';

let cached: { dir: string; run: RunInfo | undefined } | undefined;

/** Hands a run's facts to Playwright's processes, which then need not load or validate the config. */
export function publishRun(run: RunInfo): void {
  // What a step sees besides, the environment above all, stays in this process.
  const { config, env, signal, defer, ...facts }: RunInfo & Partial<Run> = run;
  const code: Keys[] = [];
  const data = mapLeaves(config, (leaf, keys) => {
    if (leaf === null || ['string', 'number', 'boolean', 'undefined'].includes(typeof leaf)) return leaf;
    code.push(keys);
    return null;
  });
  writeFileSync(
    path.join(run.batch?.dir ?? run.scratchDir, RUN_FILE),
    JSON.stringify({ info: { ...facts, config: data }, code }),
    {
      mode: 0o600,
    },
  );
  cached = undefined;
}

/**
 * The run that this process is part of; undefined under plain `playwright test` without `withPwlabs`.
 * Reading a value that JSON cannot carry (a function, a RegExp, an instance) loads the config file, once.
 */
export function currentRun(): RunInfo | undefined {
  const dir = process.env[RUN_VARIABLE];
  if (!dir) return undefined;
  if (cached?.dir !== dir) cached = { dir, run: readRun(dir) };
  return cached.run;
}

function readRun(dir: string): RunInfo | undefined {
  let stored: { info: RunInfo; code: Keys[] };
  try {
    stored = JSON.parse(readFileSync(path.join(dir, RUN_FILE), 'utf8'));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  const { info, code } = stored;
  let source: unknown;
  for (const keys of code) {
    Object.defineProperty(valueAt(info.config, keys.slice(0, -1)), keys.at(-1) ?? '', {
      enumerable: true,
      get() {
        const {
          runConfigCode,
        }: typeof import('../shared/code/config-code.js') = require('../shared/code/config-code.js');
        source ??= runConfigCode(info.configFile ?? '');
        return valueAt(source, keys);
      },
    });
  }
  return info;
}
