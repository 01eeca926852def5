import { type Account, accountOf } from '../accounts/account.js';
import type { Settings } from '../settings.js';
import { type Selection, sessionStatuses } from './status.js';
import { removeSession } from './store.js';

/** Removes the selected sessions, and the records of their failed logins. Gives how many sessions there were. */
export function clearSessions(settings: Settings, selection: Selection): number {
  const removed = sessionStatuses(settings, selection).filter(({ user, environment, folder }) =>
    clearAccount({ ...accountOf(settings, { userIdentifier: user, environment }), folder }),
  );
  return removed.length;
}

export function clearAccount({ settings, options, folder }: Account): boolean {
  const existed = removeSession(folder);
  settings.provider?.clearToken?.(options);
  return existed;
}
