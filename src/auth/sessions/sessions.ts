import path from 'node:path';
import { currentRun, RUN_VARIABLE } from '../../contract/handoff.js';
import { defineNote, type Note } from '../../contract/notes.js';
import { type Account, describeAccount, hasCredentials } from '../accounts/account.js';
import type { Site } from '../login/site.js';
import { debug, isSet } from '../settings.js';
import type { Session } from '../types.js';
import { isExpired } from './expiry.js';
import { prepareFolder, readSession, writeSession } from './store.js';

/** The last session that this process used, by folder and base URL. */
const used = new Map<string, Session>();

/** An account's session: the stored one if it will do, else that of a new login, which all who ask meanwhile share. */
export async function sessionFor(account: Account, site: Site, { afresh = false } = {}): Promise<Session> {
  const session = (afresh ? undefined : readySession(account)) ?? (await renew(account, site, afresh));
  used.set(keyOf(account), session);
  return session;
}

/** The session, if it can be used with no login and no question to the app. This runs before every test. */
export function readySession(account: Account): Session | undefined {
  let session = readSession(account.folder);
  // Two projects with different base URLs share a file, and must not make each other log in for every test.
  if (session && !isSameApp(account, session)) session = used.get(keyOf(account));
  if (!session || faultOf(account, session) || lacksBaseUrl(account, session)) return undefined;
  return isTrusted(account, session) ? session : undefined;
}

async function renew(account: Account, site: Site, afresh: boolean): Promise<Session> {
  const { withLock } = await import('../../shared/system/lock.js');
  const { isKnownToApp, logIn } = await import('../login/login.js');
  const { onlyOnce } = await import('../login/failed-login.js');
  const askedAt = Date.now();
  prepareFolder(account.folder);
  return withLock(path.join(account.folder, 'lock'), () =>
    onlyOnce(account, askedAt, async () => {
      let session = afresh ? undefined : readSession(account.folder);
      let fault = session ? faultOf(account, session) : afresh ? 'it was asked for' : 'there is no stored session';
      if (session && !fault && !isTrusted(account, session)) {
        if (!isSet(account.settings.config, 'validate')) fault = 'the containers may be new';
        else if (!(await isKnownToApp(account, session, site))) fault = 'the app does not know the stored session';
      }
      if (!session || fault) {
        debug(`logging in ${describeAccount(account)}: ${fault}.`);
        session = await logIn(account, site);
        writeSession(account.folder, session);
      } else if (lacksBaseUrl(account, session)) {
        session = { ...session, baseUrl: account.options.baseUrl };
        writeSession(account.folder, session);
      }
      const run = currentRun();
      if (run) trustNote(session).write(run, true);
      return session;
    }),
  );
}

function faultOf(account: Account, session: Session): string | undefined {
  if (!isSameApp(account, session)) return 'the base URL has changed';
  if (!hasCredentials(account, session.credentials)) return 'the credentials have changed';
  return isExpired(session, account.settings) ? 'the stored session has expired' : undefined;
}

/** A stand-alone call may not know the base URL. Its session then goes to the first caller that does. */
function isSameApp({ options }: Account, { baseUrl }: Session): boolean {
  const bare = (url: string): string => url.replace(/\/$/, '');
  return options.baseUrl === undefined || baseUrl === undefined || bare(options.baseUrl) === bare(baseUrl);
}

function lacksBaseUrl({ options }: Account, { baseUrl }: Session): boolean {
  return baseUrl === undefined && options.baseUrl !== undefined;
}

/** With `validate`, or with containers whose data may be new, a session counts only once this run has seen it work. */
function isTrusted(account: Account, session: Session): boolean {
  const run = currentRun();
  if (!run || session.credentials === used.get(keyOf(account))?.credentials) return true;
  const validates = isSet(account.settings.config, 'validate');
  if (!validates && Object.keys(run.config.containers).length === 0) return true;
  // UI mode is one run that can outlast the app's data, so there each new worker asks again.
  return !(validates && run.mode === 'ui') && trustNote(session).read(run) === true;
}

/** The salt is new at each login, so it names the session. Each trial has a new web server, and so a note of its own. */
function trustNote({ credentials }: Session): Note<true> {
  return defineNote(`auth-trusted-${credentials.slice(0, 16)}-${path.basename(process.env[RUN_VARIABLE] ?? '')}`);
}

function keyOf({ folder, options }: Account): string {
  return `${folder} ${options.baseUrl}`;
}
