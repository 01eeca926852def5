import type { APIRequestContext } from '@playwright/test';
import { unrecorded } from '../../playwright/insides/unrecorded.js';
import { deadline, unlessAborted } from '../../shared/abortable.js';
import { PwlabsError } from '../../shared/errors.js';
import { formatDuration } from '../../shared/text.js';
import type { Account } from '../accounts/account.js';
import type { LoginContext, Session } from '../types.js';
import { loginError } from './login-error.js';

export type Defer = (close: () => Promise<unknown>) => void;

export function contextOf({ options, fields }: Account, request: APIRequestContext): Omit<LoginContext, 'page'> {
  return { ...options, user: fields as LoginContext['user'], request };
}

/** Gives a user's code a deadline, keeps it out of reports, closes what was opened for it, and makes what it throws safe to print. */
export function guarded<T>(
  account: Account,
  session: Session | undefined,
  work: (defer: Defer) => Promise<T>,
): Promise<T> {
  return unrecorded(async () => {
    const { timeout } = account.settings;
    const closers: Parameters<Defer>[0][] = [];
    const cure = 'If it needs longer, raise auth.timeout.';
    const limit = deadline(timeout, () => new PwlabsError(`it took over ${formatDuration(timeout)}.`, { cure }));
    const defer: Defer = (close) => closers.push(close);
    try {
      return await unlessAborted(work(defer), limit.signal);
    } catch (error) {
      throw loginError(account, error, session);
    } finally {
      limit.release();
      await Promise.allSettled(closers.map((close) => close()));
    }
  });
}
