// A stack as Compose itself has resolved it: files merged, variables filled in.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../contract/run.js';
import { keepVariables } from '../../contract/secrets.js';
import { PwlabsError } from '../../shared/errors.js';
import { closestWord } from '../../shared/text.js';
import type { Declarations } from '../declared/declaration.js';
import { fingerprintOf } from '../declared/sources.js';
import type { Engine } from '../engine/client.js';
import { stampBuild } from '../images/build-context.js';
import type { ComposeOptions } from './options.js';
import { type Compose, composeFailure, openCompose } from './program.js';

/** The parts that pwlabs needs of what `compose config` prints. */
export interface Model {
  services: Record<string, Service>;
  networks?: Record<string, Shared | null>;
  volumes?: Record<string, Shared | null>;
}

export interface Service {
  image?: string;
  build?: { context?: string; dockerfile?: string; args?: unknown };
  environment?: unknown;
  /** Compose 1 prints some as text, such as "127.0.0.1:8080:80/tcp". */
  ports?: (string | { target: number; protocol?: string })[];
  networks?: Record<string, unknown>;
  network_mode?: string;
}

interface Shared {
  external?: unknown;
}

export interface Stack {
  compose: Compose;
  options: ComposeOptions;
  model: Model;
  /** The declared containers that are services. */
  declarations: Declarations;
  /** The services to ask for; none means all. */
  wanted: string[];
  /** Changes when the resolved files, a build's context or a service's declaration does. */
  fingerprint: string;
}

/** Asks Compose about the project's stack. Undefined where it has none. */
export async function readStack(engine: Engine, project: Project, signal?: AbortSignal): Promise<Stack | undefined> {
  const { compose: options, containers } = project.config;
  if (!options) return undefined;
  const compose = await openCompose(engine, options, project.dir);
  const read = async (...flags: string[]): Promise<Model> => {
    const printed = await compose.run([...flags, 'config'], signal);
    if (!printed.ok) throw composeFailure('read its files', printed);
    // It prints a `$` doubled, as a Compose file has it.
    return {
      services: {},
      ...(await import('yaml')).parse(printed.stdout.replaceAll('$$', '$'), { maxAliasCount: -1 }),
    };
  };
  const declared = Object.entries(containers).filter(([, { service }]) => service);
  const wanted = options.services ? [...options.services, ...declared.map(([, { service = '' }]) => service)] : [];
  const active = await read();
  // A service that is asked for by name starts whatever its profile.
  const model = wanted.every((name) => Object.hasOwn(active.services, name)) ? active : await read('--profile=*');
  keepVariables(Object.values(model.services).map(({ environment, build }) => [environment, build?.args]));

  for (const name of options.services ?? []) checkService('compose.services', name, model);
  for (const [name, { service = '' }] of declared) checkService(`containers.${name}.service`, service, model);
  const parts = [
    model,
    options,
    declared.map(([name, declaration]) => [name, fingerprintOf(declaration)]),
    Object.values(model.services).map(stampOf),
  ];
  return {
    compose,
    options,
    model,
    declarations: Object.fromEntries(declared),
    wanted: [...new Set(wanted)],
    fingerprint: createHash('sha256').update(JSON.stringify(parts)).digest('hex'),
  };
}

function checkService(key: string, name: string, { services }: Model): void {
  if (Object.hasOwn(services, name)) return;
  const meant = closestWord(name, Object.keys(services));
  throw new PwlabsError(`${key} names "${name}", and the Compose stack has no such service.`, {
    details: [meant ? `Did you mean "${meant}"?` : `It has ${Object.keys(services).join(', ') || 'none'}.`],
    cure: 'For a service that has a profile, add that to compose.profiles.',
  });
}

/** A context may also be an address, or another service. */
function stampOf({ build: { context = '', dockerfile } = {} }: Service): string | undefined {
  const isFolder = path.isAbsolute(context) && statSync(context, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? stampBuild(context, dockerfile) : undefined;
}
