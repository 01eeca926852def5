// Sees the requests of this process without replacing `fetch` or `http.request`, so it also sees those made through a
// reference that was taken earlier, and never touches a caller's arguments or signal.
import { subscribe } from 'node:diagnostics_channel';
import http from 'node:http';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { packageOf } from '../playwright/insides/installation.js';
import { callersOf } from '../shared/call-sites.js';

export interface OpenRequest {
  method: string;
  url: string;
  isOpen(): boolean;
  cancel(reason: Error): void;
}

interface Watcher {
  /** Called in the asynchronous context of the code that made the request. */
  opened(request: OpenRequest): void;
  closed(request: OpenRequest): void;
}

interface UndiciMessage {
  request: { method: string; origin?: string | URL; path: string; upgrade?: unknown; abort?(reason: Error): void };
  socket: Socket;
}

const STACK_DEPTH = 30;
const DOCKER_CLIENT = /[\\/]node_modules[\\/](?:docker-modem|testcontainers)[\\/]/;

let watcher: Watcher | undefined;
let isInstalled = false;

/** Tells of each request from now on, apart from Playwright's and Testcontainers'. Gives the function that stops it. */
export function watchRequests(next: Watcher): () => void {
  if (!isInstalled) {
    isInstalled = true;
    watchFetch();
    watchHttp();
  }
  watcher = next;
  return () => {
    watcher = undefined;
  };
}

/** Node's fetch is undici, which publishes what it does. */
function watchFetch(): void {
  const known = new WeakMap<object, { open: OpenRequest; socket?: Socket; reason?: Error }>();
  const on = (name: string, listener: (message: UndiciMessage) => void): void =>
    subscribe(`undici:${name}`, listener as (message: unknown) => void);

  function hangUp(request: UndiciMessage['request']): void {
    const { socket, reason } = known.get(request) ?? {};
    if (!socket || !reason) return;
    // An HTTP/2 connection carries other requests too.
    if ((socket as TLSSocket).alpnProtocol === 'h2') queueMicrotask(() => request.abort?.(reason));
    else socket.destroy(reason);
  }

  on('request:create', function created({ request }) {
    if (!watcher || request.upgrade || request.method === 'CONNECT' || isToolCall(created)) return;
    const cancel = (reason: Error): void => {
      known.set(request, { ...known.get(request), open, reason });
      hangUp(request);
    };
    const url = absolute(String(request.origin ?? '').replace(/\/$/, ''), request.path);
    const open: OpenRequest = { method: request.method, url, isOpen: () => true, cancel };
    known.set(request, { open });
    watcher.opened(open);
  });
  on('client:sendHeaders', ({ request, socket }) => {
    const state = known.get(request);
    if (state) state.socket = socket;
    // It may have been cancelled while it was still connecting.
    hangUp(request);
  });
  for (const end of ['request:trailers', 'request:error']) {
    on(end, ({ request }) => {
      const state = known.get(request);
      if (state) watcher?.closed(state.open);
    });
  }
}

/**
 * Node 20 publishes a request only once it is sent, when its caller is no longer known. So this looks where a new
 * request is handed to its agent or, with an agent that is not Node's, is given its socket.
 */
function watchHttp(): void {
  const ClientRequest = nodesOwn(http.ClientRequest);
  const seen = new WeakSet<http.ClientRequest>();
  function notice(request: unknown): void {
    if (!(request instanceof ClientRequest) || seen.has(request)) return;
    seen.add(request);
    if (!watcher || isToolCall(notice)) return;
    const open: OpenRequest = {
      method: request.method,
      url: absolute(`${request.protocol}//${request.getHeader('host') ?? request.host}`, request.path),
      // A reply that has arrived whole is finished, though nobody has read it.
      isOpen: () => !request.destroyed && !(request as { res?: http.IncomingMessage }).res?.complete,
      cancel: (reason) => request.on('error', () => {}).destroy(reason),
    };
    watcher.opened(open);
    request.once('close', () => watcher?.closed(open));
  }
  beforeEachCall(http.Agent.prototype, 'addRequest', (_, request) => notice(request));
  beforeEachCall(ClientRequest.prototype, 'onSocket', notice);
}

/** A mocking library such as nock puts a subclass in the place of Node's, whose own requests are not of that class. */
function nodesOwn(given: typeof http.ClientRequest): typeof http.ClientRequest {
  const parent = Object.getPrototypeOf(given.prototype)?.constructor;
  return parent?.prototype instanceof http.OutgoingMessage ? nodesOwn(parent) : given;
}

function beforeEachCall(prototype: object, method: string, look: (self: unknown, first: unknown) => void): void {
  const original = Reflect.get(prototype, method);
  Reflect.set(prototype, method, function (this: unknown, ...args: unknown[]) {
    look(this, args[0]);
    return Reflect.apply(original, this, args);
  });
}

/** Playwright counts only as the direct caller, since it is also further down the stack of every step. */
function isToolCall(callee: (...args: never[]) => unknown): boolean {
  const files = callersOf(callee, STACK_DEPTH)
    .map(({ file }) => file)
    .filter((file) => file && file !== __filename && !/^node:/.test(file));
  return packageOf(files[0] ?? '') === 'playwright-core' || files.some((file) => DOCKER_CLIENT.test(file));
}

/** A request to a proxy has the whole URL as its path. */
function absolute(origin: string, path: string): string {
  return /^https?:/i.test(path) ? path : origin + path;
}
