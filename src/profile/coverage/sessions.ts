import { EventEmitter } from 'node:events';
import type { Browser } from '@playwright/test';

export interface TargetInfo {
  targetId: string;
  type: string;
  openerId?: string;
  canAccessOpener: boolean;
}

/** A DevTools session with one page, frame or worker. It emits the protocol's events, and `closed`. */
export interface Session extends EventEmitter {
  /** Resolves to undefined where the command fails or the target is gone: recording must never fail a test. */
  send<Result>(method: string, params?: object): Promise<Result | undefined>;
}

const TARGETS = [{ type: 'page' }, { type: 'iframe' }, { type: 'worker' }];

/**
 * Opens a session with each target of a browser as soon as it exists. `context.newCDPSession` comes too late for a
 * popup, which Playwright shows only once it has navigated. These sessions are tunnelled through the browser's,
 * since Playwright gives no access to a flat session that it did not open itself.
 *
 * Gives the function that waits until `onTarget` has ended for the targets so far.
 */
export async function watchTargets(
  browser: Browser,
  onTarget: (session: Session, info: TargetInfo) => Promise<void>,
): Promise<() => Promise<unknown>> {
  const root = await browser.newBrowserCDPSession();
  const sessions = new Map<string, Session>();
  const attaching = new Set<Promise<unknown>>();

  async function attach(targetInfo: TargetInfo): Promise<void> {
    const { targetId } = targetInfo;
    const attached = await root.send('Target.attachToTarget', { targetId, flatten: false }).catch(() => undefined);
    if (!attached) return;
    const { sessionId } = attached;
    const session = createSession((message) => root.send('Target.sendMessageToTarget', { sessionId, message }));
    sessions.set(sessionId, session);
    session.once('closed', () => sessions.delete(sessionId));
    await onTarget(session, targetInfo);
  }

  root.on('Target.targetCreated', ({ targetInfo }) => {
    const attached: Promise<unknown> = attach(targetInfo).finally(() => attaching.delete(attached));
    attaching.add(attached);
  });
  root.on('Target.receivedMessageFromTarget', ({ sessionId, message }) => {
    const { id, result, method, params } = JSON.parse(message);
    sessions.get(sessionId)?.emit(method ?? 'reply', method ? params : id, result);
  });
  root.on('Target.detachedFromTarget', ({ sessionId }) => sessions.get(sessionId)?.emit('closed'));
  browser.on('disconnected', () => {
    for (const session of sessions.values()) session.emit('closed');
  });
  await root.send('Target.setDiscoverTargets', { discover: true, filter: TARGETS });
  return () => Promise.all(attaching);
}

function createSession(post: (message: string) => Promise<unknown>): Session {
  const waiting = new Map<number, (result: never) => void>();
  let lastId = 0;
  let isClosed = false;
  const reply = (id: number, result?: unknown): void => {
    waiting.get(id)?.(result as never);
    waiting.delete(id);
  };
  const events = new EventEmitter().on('reply', reply).once('closed', () => {
    isClosed = true;
    for (const id of waiting.keys()) reply(id);
  });
  const send: Session['send'] = (method, params) =>
    new Promise((resolve) => {
      if (isClosed) return resolve(undefined);
      const id = ++lastId;
      waiting.set(id, resolve);
      post(JSON.stringify({ id, method, params })).catch(() => reply(id));
    });
  return Object.assign(events, { send });
}
