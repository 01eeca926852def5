// The user's own Compose. Only options that 1.29 and every later version have are used, but for a second --env-file.
import path from 'node:path';
import { redact } from '../../contract/secrets.js';
import { PwlabsError } from '../../shared/errors.js';
import { isFile } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { type Ended, programsOnPath, runProgram } from '../../shared/system/programs.js';
import { engineVariables } from '../engine/addresses.js';
import type { Engine } from '../engine/client.js';
import { explainRefusal, lastLines } from '../start/failures.js';
import type { ComposeOptions } from './options.js';

export interface Compose {
  /** Such as "docker compose 2.29.1". */
  title: string;
  /** Runs it on the user's files. */
  run(args: readonly string[], signal?: AbortSignal): Promise<Ended>;
}

/** Finds Compose, and the files that the config names. `dir` is what they are relative to. */
export async function openCompose(engine: Engine, options: ComposeOptions, dir: string): Promise<Compose> {
  const { file, envFiles = [], profiles = [] } = options;
  const existing = (key: string, name: string): string => {
    const absolute = path.resolve(dir, name);
    if (isFile(absolute)) return absolute;
    throw new PwlabsError(`compose.${key} names ${displayPath(absolute)}, which is not a file.`, {
      cure: 'Give a path relative to the config file.',
    });
  };
  const given = [
    ...[file].flat().map((name) => `--file=${existing('file', name)}`),
    ...envFiles.map((name) => `--env-file=${existing('envFiles', name)}`),
    ...profiles.map((name) => `--profile=${name}`),
  ];
  const env = { ...process.env, ...engineVariables(engine) };
  const { words, title, version } = await findProgram(env);
  if (envFiles.length > 1 && version.startsWith('1.')) {
    throw new PwlabsError(`compose.envFiles names ${envFiles.length} files, and ${title} takes only one.`, {
      cure: "Install Docker's Compose plugin, or list them in the config's own envFiles.",
    });
  }
  return { title, run: (args, signal) => runProgram([...words, ...given, ...args], { cwd: dir, env, signal }) };
}

/** `what` completes "Compose could not …". */
export function composeFailure(what: string, { output }: Ended): PwlabsError {
  const shown = redact(output);
  const taken = explainRefusal(shown)?.[0];
  return new PwlabsError(`Compose could not ${what}${taken ? `: ${taken}` : '.'}`, {
    details: lastLines(shown),
    cure: taken
      ? 'Stop what has it, such as your own stack, or drop the fixed port, name or subnet from the Compose file.'
      : 'Mend the Compose file, or `compose` in the config.',
  });
}

async function findProgram(env: NodeJS.ProcessEnv): Promise<{ words: string[]; title: string; version: string }> {
  const plugins = programsOnPath('docker').map((docker) => [docker, 'compose']);
  for (const words of [...plugins, ...programsOnPath('docker-compose').map((program) => [program])]) {
    const { ok, stdout } = await runProgram([...words, 'version', '--short'], { env });
    const version = stdout.trim();
    if (ok) return { words, version, title: `${words[1] ? 'docker compose' : 'docker-compose'} ${version}` };
  }
  throw new PwlabsError('the config has `compose`, and neither `docker compose` nor `docker-compose` runs.', {
    cure: "Install Docker's Compose plugin.",
  });
}
