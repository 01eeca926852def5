import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { hasContainers } from '../../contract/containers.js';
import { currentRun } from '../../contract/handoff.js';
import { defineNote, type Note } from '../../contract/notes.js';
import { keepSecret } from '../../contract/secrets.js';
import { type Account, describeAccount, hasCredentials } from '../accounts/account.js';
import type { Site } from '../login/site.js';
import { debug, isSet } from '../settings.js';
import type { Session } from '../types.js';
import { isExpired } from './expiry.js';
import { prepareFolder, readSession, removeSession, STATE_FILE, writeSession } from './store.js';

/** The last session that this process used, by file and base URL. */
const used = new Map<string, Session>();
/** The folders of the users for whom a login of this process has worked. */
const proven = new Set<string>();

interface SessionRequest {
  /** Log in, whatever is stored. */
  afresh?: boolean;
  /** Ask `validate`, if there is one, though it has been asked before. */
  recheck?: boolean;
}

/** An account's session: the stored one if it will do, else that of a new login, which all who ask meanwhile share. */
export async function sessionFor(
  account: Account,
  site: Site,
  { afresh, recheck }: SessionRequest = {},
): Promise<Session> {
  const request = { afresh, recheck: recheck && isSet(account.settings.config, 'validate') };
  const session =
    (afresh || request.recheck ? undefined : readySession(account)) ?? (await renew(account, site, request));
  if (used.get(keyOf(account)) !== session) keepSecret(session);
  used.set(keyOf(account), session);
  return session;
}

/** The session, if it can be used with no login and no question to the app. This runs before every test. */
export function readySession(account: Account): Session | undefined {
  const session = storedSession(account);
  if (!session || session.inDoubt || faultOf(account, session) || lacksBaseUrl(account, session)) return undefined;
  return isTrusted(account, session) ? session : undefined;
}

/** The account's session for its own app, in whatever state. */
export function storedSession(account: Account): Session | undefined {
  const session = account.file ? readSession(account.folder, account.file) : undefined;
  // Two projects with different base URLs share a file, and must not make each other log in for every test.
  return session && !isSameApp(account, session) ? used.get(keyOf(account)) : session;
}

/**
 * Stores what a test has made of its session: one with new cookies, or with undefined one that may be dead. What
 * another test has stored meanwhile wins. It takes no lock, which a login could hold for longer than the test has.
 */
export function amendSession(account: Account, given: Session, next: Session | undefined): void {
  if (next) keepSecret(next);
  const stored = storedSession(account);
  if (stored?.credentials !== given.credentials || stored.inDoubt) return;
  if (next && !isDeepStrictEqual(stored.state.cookies, given.state.cookies)) return;
  const amended = next ?? { ...stored, inDoubt: true };
  used.set(keyOf(account), amended);
  if (stored === readSession(account.folder, account.file)) writeSession(account.folder, amended, account.file);
}

async function renew(account: Account, site: Site, request: SessionRequest): Promise<Session> {
  const { withLock } = await import('../../shared/system/lock.js');
  const { onlyOnce } = await import('../login/failed-login.js');
  const { folder, file } = account;
  const askedAt = Date.now();
  prepareFolder(folder);
  const attempt = (): Promise<Session> => onlyOnce(account, askedAt, () => checkOrLogIn(account, site, request));
  // A session that nobody shares needs the lock only so that a wrong password is tried once.
  const session = await (file !== STATE_FILE && proven.has(folder)
    ? attempt()
    : withLock(path.join(folder, 'lock'), attempt));
  proven.add(folder);
  return session;
}

async function checkOrLogIn(account: Account, site: Site, { afresh, recheck }: SessionRequest): Promise<Session> {
  const { folder, file, settings, options } = account;
  const stored = afresh || !file ? undefined : (storedSession(account) ?? readSession(folder, file));
  let session = stored;
  let fault = stored ? faultOf(account, stored) : afresh ? 'it was asked for' : 'there is no stored session';
  if (stored && !fault && (recheck || stored.inDoubt || !isTrusted(account, stored))) {
    if (isSet(settings.config, 'validate')) {
      const { validated } = await import('../login/validate.js');
      // An app that is down for a moment fails its tests, and does not stop the run.
      const asked = validated(account, stored, site);
      session = await (isTrusted(account, stored) ? asked.catch(() => stored) : asked);
      if (!session) fault = 'the app does not know the stored session';
    } else fault = stored.inDoubt ? 'a test may have ended the session' : 'the containers may be new';
    // Many providers first look for the file, and would hand the dead session back.
    if (fault && settings.provider) removeSession(folder, file);
  }
  if (!session || fault) {
    debug(`logging in ${describeAccount(account)}: ${fault}.`);
    session = await (await import('../login/login.js')).logIn(account, site);
  } else if (session.inDoubt || lacksBaseUrl(account, session)) {
    session = { ...session, inDoubt: undefined, baseUrl: session.baseUrl ?? options.baseUrl };
  }
  if (file && session !== stored) writeSession(folder, session, file);
  const run = currentRun();
  if (run && file) trustNote(session).write(run, true);
  return session;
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
  if (!validates && !hasContainers(run.config)) return true;
  // UI mode is one run that can outlast the app's data, so there each new worker asks again.
  return !(validates && run.mode === 'ui') && trustNote(session).read(run) === true;
}

/** The salt is new at each login, so it names the session. A batch that starts its own web server has its own note. */
function trustNote({ credentials }: Session): Note<true> {
  const batch = currentRun()?.batch;
  return defineNote(`auth-trusted-${credentials.slice(0, 16)}-${path.basename(batch?.host?.dir ?? batch?.dir ?? '')}`);
}

function keyOf({ folder, file, options }: Account): string {
  return `${folder} ${file} ${options.baseUrl}`;
}
