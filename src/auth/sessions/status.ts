import path from 'node:path';
import { compareText, formatDuration } from '../../shared/text.js';
import { type Account, accountOf, declaredUsers, hasCredentials } from '../accounts/account.js';
import type { Settings } from '../settings.js';
import type { Session } from '../types.js';
import { expiryOf, isExpired } from './expiry.js';
import { folderName, readSession, STATE_FILE, sessionFiles, storedFolders } from './store.js';
import { describePlace, holderOf } from './token.js';

export interface Selection {
  user?: string;
  environment?: string;
}

export interface SessionStatus {
  user: string;
  environment: string;
  state: 'valid' | 'expired' | 'in doubt' | 'credentials changed' | 'unreadable' | 'not logged in';
  folder: string;
  file: string;
  /** Where the token was taken from. */
  source?: string;
  createdAt?: number;
  expiresAt?: number;
}

/** The stored sessions, and the declared users that have none. It asks the app nothing. */
export function sessionStatuses(settings: Settings, { user, environment }: Selection = {}): SessionStatus[] {
  const declared = declaredUsers(settings).map((userIdentifier) =>
    accountOf(settings, { userIdentifier, environment }),
  );
  const byFolder = new Map(declared.map((account) => [account.folder, account]));
  const isSelected = (folder: string): boolean =>
    (user === undefined || path.basename(folder) === folderName(user)) &&
    (environment === undefined || path.basename(path.dirname(folder)) === folderName(environment));
  return [...new Set([...storedFolders(settings.storageDir), ...byFolder.keys()])]
    .filter(isSelected)
    .flatMap((folder) => {
      const files = sessionFiles(folder).sort(compareText);
      return (files.length > 0 ? files : [STATE_FILE]).map((file) =>
        statusOf(settings, folder, file, byFolder.get(folder)),
      );
    })
    .sort((a, b) => compareText(a.environment, b.environment) || compareText(a.user, b.user));
}

export function formatStatuses(statuses: readonly SessionStatus[], now = Date.now()): string {
  const rows = statuses.map(({ user, environment, state, file, source, createdAt, expiresAt }) => [
    file === STATE_FILE ? user : `${user} (${file.split('.')[1]})`,
    environment,
    state,
    createdAt === undefined ? '-' : span(now - createdAt),
    expiresAt === undefined ? '-' : expiresAt > now ? `in ${span(expiresAt - now)}` : `${span(now - expiresAt)} ago`,
    source ?? '-',
  ]);
  const table = [['USER', 'ENVIRONMENT', 'STATE', 'AGE', 'EXPIRES', 'TOKEN'], ...rows];
  const width = (column: number): number => Math.max(...table.map((row) => row[column]?.length ?? 0));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(width(column))).join('  ');
  return table.map((row) => line(row).trimEnd()).join('\n');
}

function statusOf(settings: Settings, folder: string, file: string, declared: Account | undefined): SessionStatus {
  const session = readSession(folder, file);
  if (session) {
    const { user, environment, createdAt } = session;
    const expiresAt = expiryOf(session, settings) ?? session.expiresAt;
    const state = stateOf(session, settings, declared);
    return { user, environment, state, folder, file, source: sourceOf(session), createdAt, expiresAt };
  }
  return {
    user: declared?.options.userIdentifier ?? path.basename(folder),
    environment: declared?.options.environment ?? path.basename(path.dirname(folder)),
    state: sessionFiles(folder).includes(file) ? 'unreadable' : 'not logged in',
    folder,
    file,
  };
}

function stateOf(session: Session, settings: Settings, declared: Account | undefined): SessionStatus['state'] {
  if (isExpired(session, settings)) return 'expired';
  if (declared && !hasCredentials(declared, session.credentials)) return 'credentials changed';
  return session.inDoubt ? 'in doubt' : 'valid';
}

function sourceOf(session: Session): string | undefined {
  const holder = holderOf(session);
  if (holder) return describePlace(holder.place);
  return session.header ? `header ${session.header.name}` : session.token && "the provider's";
}

function span(ms: number): string {
  return formatDuration(Math.max(1000, Math.round(ms / 1000) * 1000));
}
