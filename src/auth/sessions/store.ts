// The sessions on disk. docs/auth.md describes the format, which every later release must open.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { SESSION_FILES } from '../../contract/secrets.js';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { writeFileAtomic } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import type { Session } from '../types.js';

export const STATE_FILE = 'storage-state.json';
export const FAILURE_FILE = 'failed-login.json';
const VERSION = 1;
const PLAIN_NAME = /^[a-z0-9](?:[a-z0-9_.@+-]{0,62}[a-z0-9])?$/;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/;

const parsed = new Map<string, { stamp: string; session: Session | undefined }>();

export function sessionFolder(storageDir: string, environment: string, user: string): string {
  return path.join(storageDir, folderName(environment), folderName(user));
}

export function workerFile(parallelIndex: number): string {
  return `storage-state.worker-${parallelIndex}.json`;
}

/** The names of a folder's sessions: the shared one, and those of single workers. */
export function sessionFiles(folder: string): string[] {
  return namesIn(folder).filter((name) => SESSION_FILES.test(name));
}

/** A name as a folder that is safe, and unlike any other name's, on every file system, case-blind ones too. */
export function folderName(name: string): string {
  if (PLAIN_NAME.test(name) && !WINDOWS_DEVICE.test(name)) return name;
  const readable = name.toLowerCase().replace(/[^a-z0-9@-]+/g, '_');
  return `${readable.slice(0, 40)}~${createHash('sha256').update(name, 'utf16le').digest('hex').slice(0, 16)}`;
}

/** The session in a folder; undefined where there is none, or none that is whole. It is parsed once for each write. */
export function readSession(folder: string, name = STATE_FILE): Session | undefined {
  const file = path.join(folder, name);
  try {
    const { ino, size, mtimeMs } = statSync(file);
    const stamp = `${ino} ${size} ${mtimeMs}`;
    if (parsed.get(file)?.stamp !== stamp) parsed.set(file, { stamp, session: parse(readFileSync(file, 'utf8')) });
    return parsed.get(file)?.session;
  } catch {
    return undefined;
  }
}

export function writeSession(
  folder: string,
  { state, createdAt, expiresAt, ...rest }: Session,
  name = STATE_FILE,
): void {
  const times = {
    createdAt: new Date(createdAt),
    expiresAt: expiresAt === undefined ? undefined : new Date(expiresAt),
  };
  writePrivate(path.join(folder, name), { ...state, pwlabs: { version: VERSION, ...rest, ...times } });
}

export function writePrivate(file: string, content: object): void {
  writeFileAtomic(file, `${JSON.stringify(content, null, 2)}\n`, 0o600);
}

/** Makes a session's folder and the two above it private, and hides them from git. */
export function prepareFolder(folder: string): void {
  const storageDir = path.resolve(folder, '../..');
  const ignoreFile = path.join(storageDir, '.gitignore');
  try {
    mkdirSync(path.dirname(storageDir), { recursive: true });
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const dir of [storageDir, path.dirname(folder), folder]) chmodSync(dir, 0o700);
    const rules = existsSync(ignoreFile) ? readFileSync(ignoreFile, 'utf8') : '';
    if (!/^\*\r?$/m.test(rules)) writeFileAtomic(ignoreFile, `*\n${rules}`, 0o600);
  } catch (error) {
    throw new PwlabsError(`cannot keep sessions in ${displayPath(storageDir)}: ${messageOf(error)}`, {
      cure: 'Set storageDir to a folder that you own.',
    });
  }
}

/** The folders that hold a session, whole or not, or the record of a failed login. */
export function storedFolders(storageDir: string): string[] {
  const foldersIn = (dir: string): string[] =>
    readdirSync(dir, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? path.join(dir, entry.name) : [],
    );
  if (!statSync(storageDir, { throwIfNoEntry: false })?.isDirectory()) return [];
  const folders = foldersIn(storageDir).flatMap(foldersIn);
  return folders.filter((folder) => sessionFiles(folder).length > 0 || existsSync(path.join(folder, FAILURE_FILE)));
}

/** Removes pwlabs' own files, with any drafts that a killed writer left. Gives whether there was a session. */
export function removeSession(folder: string, file = STATE_FILE): boolean {
  const names = namesIn(folder);
  for (const name of names) {
    if (name.startsWith(file) || name.startsWith(FAILURE_FILE)) rmSync(path.join(folder, name), { force: true });
  }
  return names.includes(file);
}

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

function parse(text: string): Session | undefined {
  const { pwlabs, ...state } = JSON.parse(text);
  const { version, createdAt, expiresAt, ...rest } = pwlabs;
  const session = { ...rest, state, createdAt: Date.parse(createdAt), expiresAt: Date.parse(expiresAt) || undefined };
  const isWhole =
    [state.cookies, state.origins].every(Array.isArray) &&
    [rest.user, rest.environment, rest.credentials].every((value) => typeof value === 'string') &&
    Number.isFinite(session.createdAt);
  return version === VERSION && isWhole ? session : undefined;
}
