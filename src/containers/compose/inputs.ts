// Finds what a Compose stack is made from. `services: { app: { env_file: app.env } }` gives `app.env`.
// `compose config` cannot tell: it prints what such files hold, and not their names. Nor does a dry run need Compose.

import { homedir } from 'node:os';
import path from 'node:path';
import { parseEnv } from 'node:util';
import type { StackInput } from '../../contract/containers.js';
import { contentOf } from '../../shared/system/files.js';
import { buildInputs } from '../images/build-context.js';
import { entriesOf, fieldOf, readComposeFile, textsOf, type Variables } from './document.js';
import type { ComposeOptions } from './options.js';

/** Compose files that are merged: those of the config, or those of one `include`. */
interface ComposeProject {
  files: string[];
  /** What their relative paths start from. */
  dir: string;
  /** Where there are none, Compose reads the `.env` in `dir`. */
  envFiles: string[];
}

/** What one file says of a service. Overrides and `extends` give a service several definitions. */
interface Definition {
  fields: unknown;
  dir: string;
}

interface Found {
  /** Those that count whichever services start. */
  inputs: StackInput[];
  /** Each service's definitions, of which a later one wins. */
  services: Map<string, Definition[]>;
}

/** `declared` are the services that `containers` names. `dir` is what the options are relative to. */
export function composeInputs(options: ComposeOptions, declared: readonly string[], dir: string): StackInput[] {
  const files = resolveAll(dir, options.file);
  const project = { files, dir: path.dirname(files[0] ?? dir), envFiles: resolveAll(dir, options.envFiles) };
  const found: Found = { inputs: [], services: new Map() };
  const variables = readProject(project, process.env, found, []);
  const profiles = [...(options.profiles ?? []), ...(variables.COMPOSE_PROFILES?.split(',') ?? [])];
  const isActive = (name: string): boolean =>
    (found.services.get(name) ?? []).some(({ fields }, _, all) => {
      const own = textsOf(fieldOf(fields, 'profiles'));
      const hasProfiles = all.some((other) => fieldOf(other.fields, 'profiles'));
      return !hasProfiles || profiles.includes('*') || own.some((profile) => profiles.includes(profile));
    });

  const started = new Set([...(options.services ?? [...found.services.keys()].filter(isActive)), ...declared]);
  for (const name of started) {
    const definitions = found.services.get(name) ?? [];
    for (const other of definitions.flatMap(({ fields }) => servicesNeededBy(fields))) started.add(other);
    found.inputs.push(...serviceInputs(`the service "${name}"`, definitions));
  }
  return found.inputs;
}

/** Adds a project, and those that it includes, to `found`. Gives its variables. */
function readProject(project: ComposeProject, outer: Variables, found: Found, including: string[]): Variables {
  const { dir } = project;
  const files = project.files.filter((file) => !including.includes(file));
  const envFiles = project.envFiles.length > 0 ? project.envFiles : [path.join(dir, '.env')];
  const variables = Object.assign({}, ...envFiles.map((file) => parseEnv(contentOf(file) ?? '')), outer);
  found.inputs.push(
    ...withRole(files, including.length > 0 ? 'an include of the Compose stack' : 'a Compose file'),
    ...withRole(envFiles, 'variables of the Compose stack'),
  );

  for (const file of files) {
    const document = readComposeFile(file, variables);
    for (const include of [fieldOf(document, 'include') ?? []].flat()) {
      readProject(includedProject(include, dir), variables, found, [...including, ...files]);
    }
    for (const [name] of entriesOf(fieldOf(document, 'services'))) {
      const definitions = definitionsOf(name, file, dir, variables, found);
      found.services.set(name, [...(found.services.get(name) ?? []), ...definitions]);
    }
    for (const section of ['secrets', 'configs', 'volumes']) {
      for (const [name, fields] of entriesOf(fieldOf(document, section))) {
        const source = fieldOf(fields, 'file') ?? fieldOf(fieldOf(fields, 'driver_opts'), 'device');
        found.inputs.push(...withRole(resolveAll(dir, source), `${section}.${name} of the Compose stack`));
      }
    }
  }
  return variables;
}

function includedProject(include: unknown, dir: string): ComposeProject {
  const files = resolveAll(dir, fieldOf(include, 'path') ?? include);
  const [ownDir = path.dirname(files[0] ?? dir)] = resolveAll(dir, fieldOf(include, 'project_directory'));
  return { files, dir: ownDir, envFiles: resolveAll(dir, fieldOf(include, 'env_file')) };
}

/** A service's definition in a file, after those that it extends. */
function definitionsOf(
  service: string,
  inFile: string,
  inDir: string,
  variables: Variables,
  found: Found,
): Definition[] {
  const definitions: Definition[] = [];
  const seen = new Set<string>();
  let [name, file, dir]: [string | undefined, string, string] = [service, inFile, inDir];
  while (name !== undefined && !seen.has(`${name} ${file}`)) {
    seen.add(`${name} ${file}`);
    const fields = fieldOf(fieldOf(readComposeFile(file, variables), 'services'), name);
    definitions.unshift({ fields, dir });
    const base = fieldOf(fields, 'extends');
    const baseFiles = resolveAll(dir, fieldOf(base, 'file'));
    found.inputs.push(...withRole(baseFiles, `extends of the service "${service}"`));
    if (baseFiles[0]) [file, dir] = [baseFiles[0], path.dirname(baseFiles[0])];
    [name] = textsOf(fieldOf(base, 'service') ?? base);
  }
  return definitions;
}

function servicesNeededBy(fields: unknown): string[] {
  const dependsOn = fieldOf(fields, 'depends_on');
  const shared = ['network_mode', 'ipc', 'pid'].flatMap((key) => textsOf(fieldOf(fields, key)));
  return [
    ...textsOf(dependsOn),
    ...entriesOf(dependsOn).map(([name]) => name),
    ...['links', 'volumes_from'].flatMap((key) => textsOf(fieldOf(fields, key))).map((text) => text.replace(/:.*/, '')),
    ...[...shared, ...additionalContextsOf(fields)].flatMap((text) => /^service:(.*)/.exec(text)?.[1] ?? []),
  ];
}

function serviceInputs(owner: string, definitions: readonly Definition[]): StackInput[] {
  const named = definitions.flatMap(({ fields, dir }) => {
    const listed = (key: string): unknown[] => [fieldOf(fields, key) ?? []].flat();
    const paths = {
      env_file: listed('env_file').map((entry) => fieldOf(entry, 'path') ?? entry),
      label_file: listed('label_file'),
      'a bind mount': listed('volumes').map(boundPathOf),
      'a build context': additionalContextsOf(fields),
    };
    return Object.entries(paths).flatMap(([what, given]) => withRole(resolveAll(dir, given), `${what} of ${owner}`));
  });

  const builds = definitions.flatMap(({ fields, dir }) => {
    const build = fieldOf(fields, 'build');
    return build ? { build, dir } : [];
  });
  const contexts = builds.flatMap(({ build, dir }) => resolveAll(dir, fieldOf(build, 'context') ?? build));
  const dockerfiles = builds.flatMap(({ build }) => textsOf(fieldOf(build, 'dockerfile')));
  const context = contexts.at(-1) ?? builds[0]?.dir;
  return context ? [...named, ...buildInputs(owner, context, dockerfiles.at(-1))] : named;
}

/** Undefined for a named or an anonymous volume. */
function boundPathOf(volume: unknown): unknown {
  if (typeof volume === 'string') return /^((?:[./~]|[A-Za-z]:[\\/])[^:]*):/.exec(volume)?.[1];
  return fieldOf(volume, 'type') === 'bind' ? fieldOf(volume, 'source') : undefined;
}

/** They are given as a map, or as a list of `name=value`. */
function additionalContextsOf(fields: unknown): string[] {
  const given = fieldOf(fieldOf(fields, 'build'), 'additional_contexts');
  return [
    ...textsOf(given).map((text) => text.replace(/^[^=]*=/, '')),
    ...entriesOf(given).flatMap(([, value]) => textsOf(value)),
  ];
}

function resolveAll(dir: string, given: unknown): string[] {
  return textsOf(given).map((name) => path.resolve(dir, name.replace(/^~(?=\/|$)/, homedir)));
}

function withRole(paths: readonly string[], role: string): StackInput[] {
  return paths.map((each) => ({ path: each, role }));
}
