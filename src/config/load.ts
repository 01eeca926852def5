import { statSync } from 'node:fs';
import path from 'node:path';
import { unknownPlaceholders } from '../containers/schema.js';
import type { Arguments, Config, Project } from '../contract/run.js';
import { optionValue } from '../playwright/launch/arguments.js';
import { runConfigCode } from '../shared/code/config-code.js';
import { PwlabsError } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { readText } from '../shared/system/read-text.js';
import { warn } from '../shared/terminal.js';
import { mapLeaves, valueAt } from '../shared/values.js';
import { applyEnvFiles } from './env-files.js';
import { CONFIG_EXTENSIONS, findConfig } from './find.js';
import { interpolate } from './interpolate.js';
import { checkDepth, MAX_MEGABYTES } from './limits.js';
import { isJson, parseDataFile } from './parse-data.js';
import { configSchema, envFilesSchema } from './schema.js';
import { validate } from './validate.js';

export interface LoadOptions {
  /** Where these name a Playwright config in another folder, that folder is searched too. */
  playwrightArgs?: Arguments;
}

/** Finds, reads and validates the config, and applies its env files. `--pwlabs-config` arrives as PWLABS_CONFIG. */
export function loadProject({ playwrightArgs = [] }: LoadOptions = {}): Project {
  const named = process.env.PWLABS_CONFIG;
  const configFile = named ? path.resolve(named) : (findConfig(process.cwd()) ?? findBeside(playwrightArgs));
  if (!configFile) return { config: configSchema.parse({}), configFile, dir: process.cwd() };

  const extension = path.extname(configFile).toLowerCase();
  if (!CONFIG_EXTENSIONS.includes(extension)) {
    throw new PwlabsError(`${displayPath(configFile)} is not a kind of config that pwlabs reads.`, {
      cure: `Name a file that ends in one of ${CONFIG_EXTENSIONS.join(' ')}`,
    });
  }
  const config = /[jt]s$/.test(extension) ? loadCode(configFile) : loadData(configFile);
  for (const warning of unknownPlaceholders(config.containers)) warn(warning);
  return { config, configFile, dir: path.dirname(configFile) };
}

function findBeside(playwrightArgs: Arguments): string | undefined {
  const target = optionValue(playwrightArgs, '--config');
  const stats = target ? statSync(target, { throwIfNoEntry: false }) : undefined;
  return target && stats ? findConfig(path.resolve(target, stats.isDirectory() ? '.' : '..')) : undefined;
}

function loadCode(file: string): Config {
  let written = runConfigCode(file);
  // The config may read the very variables that its env files set, so it runs again once they are there.
  if (applyEnvFilesOf(written, file)) written = runConfigCode(file);
  if (written instanceof Promise || valueAt(written, ['__esModule'])) {
    throw new PwlabsError(`${displayPath(file)} does not export a config object.`, {
      cure: 'End it with: export default defineConfig({ … })',
    });
  }
  checkDepth(file, written);
  return validate(configSchema, written, { file });
}

function loadData(file: string): Config {
  const parsed = parseDataFile(file);
  const written = path.basename(file) === 'package.json' ? (valueAt(parsed, ['pwlabs']) ?? {}) : parsed;
  checkDepth(file, written);
  // A YAML key with nothing after it is null, and means that the key is not set.
  const present = isJson(file) ? written : mapLeaves(written, (leaf) => leaf ?? undefined);
  applyEnvFilesOf(interpolate(present, process.env).value, file);

  const { value, filled, unset } = interpolate(present, process.env);
  // Slack's variables are expected to be missing on a laptop, and for a fork's pull request.
  const problems = unset
    .filter(({ keys }) => keys[0] !== 'slack')
    .map(({ keys, name }) => ({
      keys,
      text: `\${${name}} is not set (line ${lineOf(file, `\${${name}}`)}); set it, or write \${${name}:-a default}`,
    }));
  return validate(configSchema, value, { file, filled, problems });
}

function lineOf(file: string, text: string): number {
  return (
    readText(file, MAX_MEGABYTES)
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1
  );
}

/** A list that is not valid is left for the validation of the whole to report. */
function applyEnvFilesOf(written: unknown, file: string): boolean {
  const names = envFilesSchema.safeParse(valueAt(written, ['envFiles'])).data ?? [];
  return applyEnvFiles(names.map((name) => path.resolve(path.dirname(file), name)));
}
