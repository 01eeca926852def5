import { type Account, accountOf } from '../accounts/account.js';
import type { Settings } from '../settings.js';
import { type Selection, sessionStatuses } from './status.js';
import { removeSession } from './store.js';

/** Removes the selected sessions, and the records of their failed logins. Gives how many sessions there were. */
export function clearSessions(settings: Settings, selection: Selection): number {
  const removed = sessionStatuses(settings, selection).filter(({ user, environment, folder, file }) =>
    clearAccount({ ...accountOf(settings, { userIdentifier: user, environment }), folder, file }),
  );
  return removed.length;
}

export function clearAccount({ settings, options, folder, file }: Account): boolean {
  const existed = file !== undefined && removeSession(folder, file);
  settings.provider?.clearToken?.(options);
  return existed;
}
