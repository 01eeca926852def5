// The registry of a run's secrets. All text that pwlabs prints, sends or writes is scrubbed with it.

import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { attempt } from '../shared/attempt.js';
import { secretsInSession, secretsInVariables } from '../shared/secrets/collect.js';
import { isSecretName } from '../shared/secrets/names.js';
import { type Scrubber, scrubberOf } from '../shared/secrets/scrubber.js';
import { SecretSet } from '../shared/secrets/secret-set.js';
import { writeFileAtomic } from '../shared/system/files.js';
import { mapLeaves, parseJson } from '../shared/values.js';
import { currentRun } from './handoff.js';
import type { Config, Project, RunInfo } from './run.js';

/** Overrides `auth.storageDir`. It is in the environment, so that what a global setup chose reaches the workers. */
export const SESSIONS_VARIABLE = 'PWLABS_AUTH_DIR';
export const SESSION_FILES = /^storage-state\b.*\.json$/;

/** It only grows: a secret stays hidden after its variable or its session has changed. */
const known = new SecretSet();
/** Each version of a file, an environment or a config that `known` has the secrets of. */
const versionsRead = new Set<string>();
const keptHere = new Set<string>();
const ownPasswords = new Set<string>();

/** What hides every secret that is known by now. A call reads only what has changed since the last one. */
export function scrubber(run: (RunInfo & { env?: NodeJS.ProcessEnv }) | undefined = currentRun()): Scrubber {
  for (const variables of [{ ...process.env }, { ...run?.env }, run ? variablesOf(run.config) : {}]) {
    readOnce(JSON.stringify(mapLeaves(variables, String)), () => secretsInVariables(variables));
  }
  const storageDir = process.env[SESSIONS_VARIABLE] ?? run?.config.auth?.storageDir ?? '.auth';
  const stored = pathsIn(path.resolve(run?.dir ?? '.', storageDir))
    .flatMap(pathsIn)
    .flatMap(pathsIn)
    .filter((file) => SESSION_FILES.test(path.basename(file)));
  for (const file of stored) {
    const stats = attempt(() => statSync(file));
    readOnce(`${file} ${stats?.mtimeMs} ${stats?.ino} ${stats?.size}`, () => secretsInSession(jsonIn(file)));
  }
  const kept = run ? pathsIn(path.join(run.scratchDir, 'secrets')) : [];
  for (const file of kept) readOnce(file, () => jsonIn<string[]>(file) ?? []);
  return scrubberOf(known);
}

/** Scrubs one text, also of values that only the caller knows. Those are hidden however short or ordinary they are. */
export function redact(text: string, values: readonly (string | undefined)[] = []): string {
  scrubber();
  return scrubberOf(known, new SecretSet().add(values)).text(text);
}

/** Registers the secrets among variables that neither the environment nor the config has. */
export function keepVariables(variables: unknown): void {
  keep(secretsInVariables(variables));
}

/** Has the values of a session hidden for the rest of the run, though it be replaced, or never stored. */
export function keepSecret(session: object): void {
  keep(secretsInSession(session));
}

/** For a password that a test gives, and the config does not have. */
export function keepPassword(password: string): void {
  ownPasswords.add(password);
  keepVariables({ password });
}

/** The run's other processes learn the secrets from a file. */
function keep(secrets: readonly string[]): void {
  const fresh = secrets.filter((value) => !keptHere.has(value));
  for (const value of fresh) keptHere.add(value);
  known.add(fresh);
  const run = currentRun();
  if (!run || fresh.length === 0) return;
  writeFileAtomic(path.join(run.scratchDir, 'secrets', `${crypto.randomUUID()}.json`), JSON.stringify(fresh), 0o600);
}

/** The passwords that a login may send, however short or ordinary. */
export function declaredPasswords(project: Project | undefined = currentRun()): string[] {
  const found = [...ownPasswords];
  mapLeaves(project && loginFieldsOf(project.config), (value, keys) => {
    const isText = typeof value === 'string' ? !/^(\{\w+\})?$/.test(value) : typeof value === 'number';
    if (isText && isSecretName(String(keys.at(-1)))) found.push(String(value));
  });
  return found;
}

function loginFieldsOf({ auth }: Config): unknown[] {
  // Reading a `login` that is a function would run the config file.
  const login = auth && Object.getOwnPropertyDescriptor(auth, 'login')?.value;
  return [Object.entries(auth?.users ?? {}), login?.body, login?.headers];
}

/** The parts of a config that can hold a secret. */
function variablesOf(config: Config): unknown[] {
  const ofContainers = Object.values(config.containers ?? {}).map((one) => [
    one.environment,
    one.exports,
    one.build?.args,
  ]);
  return [loginFieldsOf(config), ofContainers, config.slack?.send];
}

function readOnce(version: string, read: () => string[]): void {
  if (!versionsRead.has(version)) known.add(read());
  versionsRead.add(version);
}

function jsonIn<T>(file: string): T | undefined {
  return parseJson<T>(attempt(() => readFileSync(file, 'utf8')) ?? '');
}

/** Another process may remove a session at any moment. */
function pathsIn(dir: string): string[] {
  return attempt(() => readdirSync(dir))?.map((name) => path.join(dir, name)) ?? [];
}
