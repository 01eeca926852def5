import { createHash } from 'node:crypto';
import { playwright } from '../../playwright/workers/runtime.js';
import { PwlabsError } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import type { Account } from '../accounts/account.js';
import { afterUse } from '../sessions/rotation.js';
import { besideToken, signatureOf, signRequest } from '../signing/sign-request.js';
import type { Session } from '../types.js';
import { contextOf, guarded } from './guarded.js';
import { loginError } from './login-error.js';
import { contextOptions, type Site } from './site.js';

/** With a digit in it, such a word is a time, a nonce or a CSRF token. */
const VOLATILE = /[\w+/:.-]{8,}/g;

let hasWarned = false;

/** Asks the config's `validate`. Gives the session, with any new cookies of the answer, if the app knows it. */
export async function validated(account: Account, session: Session, site: Site): Promise<Session | undefined> {
  const yes = await ask(account, session, site);
  return yes?.reply === session.signedOut ? undefined : yes?.session;
}

/** Validates a new session, and learns what the check says without one. */
export async function validatedLogin(account: Account, session: Session, site: Site): Promise<Session> {
  const yes = await ask(account, session, site);
  if (!yes) {
    const cure = 'Check the credentials, that the login waits until it has finished, and auth.validate itself.';
    throw loginError(account, new PwlabsError('the login ended, but auth.validate refused its session.', { cure }));
  }
  const nobody = { ...session, state: { cookies: [], origins: [] }, token: undefined, header: undefined };
  const signedOut = (await ask(account, nobody, site).catch(() => undefined))?.reply;
  if (signedOut !== yes.reply) return { ...yes.session, signedOut };
  if (!hasWarned) {
    warn(
      'a signed-out visitor passes auth.validate in the same way, so it cannot tell a dead session or a wrong password.\n' +
        '  Give a path that only a signed-in user can get, or a function that reads the reply.',
    );
  }
  hasWarned = true;
  return yes.session;
}

/** Undefined for a refusal. `reply` is a digest of what was said. */
function ask(account: Account, session: Session, site: Site): Promise<{ reply: string; session: Session } | undefined> {
  return guarded(account, session, async (defer) => {
    const { config } = account.settings;
    const baseUrl = account.options.baseUrl ?? session.baseUrl;
    const options = contextOptions(site, baseUrl, session.state);
    if (options.httpCredentials) options.httpCredentials = besideToken(options.httpCredentials, session.header);
    const request = await playwright().request.newContext(options);
    defer(() => request.dispose());
    signRequest(request, signatureOf(session, config), baseUrl);

    const { validate = '' } = config;
    let body = '';
    if (typeof validate === 'string') {
      // A redirect is how many apps send a stranger to their login page, which itself answers 200.
      const response = await request.get(validate, { maxRedirects: 0 });
      body = await response.text();
      if (!response.ok() || /^\s*(null|false)\s*$/.test(body)) return undefined;
    } else {
      const verdict = await validate({ ...contextOf(account, request), token: session.token ?? '' });
      if (typeof verdict !== 'boolean')
        throw new PwlabsError(`auth.validate must return true or false (got ${typeof verdict}).`);
      if (!verdict) return undefined;
    }
    const { cookies } = await request.storageState();
    const steady = body.replace(VOLATILE, (word) => (/\d/.test(word) ? '' : word));
    const reply = createHash('sha256').update(steady).digest('hex').slice(0, 16);
    return { reply, session: afterUse(account, session, cookies) ?? session };
  });
}
