import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { attempt } from '../../shared/attempt.js';
import { type Answer, now, type Read } from '../coverage/journal.js';
import { isPrefetch, routeOf } from './next.js';

export interface RequestWatch {
  /** Gives true where the request is Playwright's check that the server is ready. */
  onStart?(address: string, request: IncomingMessage, response: ServerResponse): boolean;
  onAnswer(answer: Omit<Answer, 'server'>): void;
}

/** Follows the requests that this process answers. Gives the function that tells for which of them code is running. */
export function watchRequests({ onStart, onAnswer }: RequestWatch): () => Read['request'] {
  const current = new AsyncLocalStorage<Read['request']>();

  function follow({ request, response }: { request: IncomingMessage; response: ServerResponse }): void {
    const { url = '', headers, socket } = request;
    const address = url.replace(/\?.*/s, '');
    const isProbe = onStart?.(address, request, response) ?? false;
    const isIncidental = isProbe || isPrefetch(headers);
    const isByBrowser = 'sec-fetch-dest' in headers;
    const answer = { pid: process.pid, at: now(), port: socket.localPort, address, isByBrowser, isIncidental };
    // A server may be killed as soon as it has answered, so the request is written down before that.
    onAnswer(answer);
    current.enterWith({ address, isByBrowser });
    response.once('close', () =>
      attempt(() => {
        const route = routeOf(request, response);
        if (route) onAnswer({ ...answer, route });
      }),
    );
  }

  subscribe('http.server.request.start', (message) => attempt(() => follow(message as Parameters<typeof follow>[0])));
  return () => current.getStore();
}
