// The secrets of a run: its sessions and passwords. All text of a test's that pwlabs sends or writes is scrubbed here.

import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { attempt } from '../shared/attempt.js';
import { isDistinctive, type Scrubber, scrubberOf, secretsIn } from '../shared/scrubber.js';
import { secretValuesOf } from '../shared/secrets.js';
import { writeFileAtomic } from '../shared/system/files.js';
import { mapLeaves, parseJson } from '../shared/values.js';
import { currentRun } from './handoff.js';
import type { Project, RunInfo } from './run.js';

/** Overrides `auth.storageDir`. It is in the environment, so that what a global setup chose reaches the workers. */
export const SESSIONS_VARIABLE = 'PWLABS_AUTH_DIR';
export const SESSION_FILES = /^storage-state\b.*\.json$/;
const PASSWORD_KEY = /pass|pwd?$|secret|pin$|otp|token|api[-_]?key/i;

const keptHere = new Set<string>();
const ownPasswords = new Set<string>();
let latest: { stamp: string; scrubber: Scrubber } | undefined;

/** Has the values of a session hidden for the rest of the run, though it be replaced, or never stored. */
export function keepSecret(session: object): void {
  const fresh = secretsIn(session).filter((value) => !keptHere.has(value));
  for (const value of fresh) keptHere.add(value);
  const run = currentRun();
  if (!run || fresh.length === 0) return;
  const file = path.join(run.scratchDir, 'secrets', `${randomUUID()}.json`);
  writeFileAtomic(file, JSON.stringify(fresh.map((value) => ({ value }))), 0o600);
}

/** For a password that a test gives, and the config does not have. */
export function keepPassword(password: string): void {
  ownPasswords.add(password);
  keepSecret({ value: password });
}

export function declaredPasswords(project: Project | undefined = currentRun()): string[] {
  const { auth } = project?.config ?? {};
  // Reading a `login` that is a function would run the config file.
  const body = auth && Object.getOwnPropertyDescriptor(auth, 'login')?.value?.body;
  const found = [...ownPasswords];
  mapLeaves([...Object.values(auth?.users ?? {}), body], (value, keys) => {
    const isText = typeof value === 'string' ? !/^(\{\w+\})?$/.test(value) : typeof value === 'number';
    if (isText && PASSWORD_KEY.test(String(keys.at(-1)))) found.push(String(value));
  });
  return found;
}

/** The values of this process's variables whose names suggest a secret, and not just a place such as AUTH_BASE_URL. */
export function environmentSecrets(): string[] {
  const variables = Object.entries(process.env).filter(([name]) => !/(?<!WEBHOOK)_(URL|DIR|FILE|PATH)$/i.test(name));
  return secretValuesOf(variables).filter(isDistinctive);
}

/** What hides the secrets that are known by now. */
export function scrubber(run: RunInfo | undefined = currentRun()): Scrubber {
  const storageDir = process.env[SESSIONS_VARIABLE] ?? run?.config.auth?.storageDir ?? '.auth';
  const stored = pathsIn(path.resolve(run?.dir ?? '.', storageDir))
    .flatMap(pathsIn)
    .flatMap(pathsIn)
    .filter((file) => SESSION_FILES.test(path.basename(file)));
  const kept = run ? pathsIn(path.join(run.scratchDir, 'secrets')) : [];
  const times = stored.map((file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs);
  const stamp = JSON.stringify([run?.scratchDir, stored, times, kept.length, keptHere.size]);
  if (latest?.stamp !== stamp) {
    const secrets = [...stored, ...kept].flatMap((file) =>
      secretsIn(parseJson(attempt(() => readFileSync(file, 'utf8')) ?? '')),
    );
    latest = {
      stamp,
      scrubber: scrubberOf([...secrets, ...keptHere, ...declaredPasswords(run).filter(isDistinctive)]),
    };
  }
  return latest.scrubber;
}

/** Another process may remove a session at any moment. */
function pathsIn(dir: string): string[] {
  return attempt(() => readdirSync(dir))?.map((name) => path.join(dir, name)) ?? [];
}
