import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

/**
 * A server that knows when each of its connections closes, and lets a spec ask.
 *
 *   /hang/NAME     never answers           /opened/NAME   answers once that request has arrived
 *   /stream/NAME   sends only a first part  /closed/NAME   answers once its connection has closed
 *   /release/NAME  ends that reply          /state/NAME    answers "unseen", "open" or "closed" at once
 *
 * Any other path goes to `others`, or is answered with "ok".
 */
function watchingHandler(others = (_: IncomingMessage, response: ServerResponse): unknown => response.end('ok')) {
  /** "open NAME", "close NAME", and "METHOD URL" for any other request, in order. */
  const events: string[] = [];
  const changes = new EventEmitter().setMaxListeners(0);
  const held = new Map<string, ServerResponse>();
  const note = (event: string) => {
    events.push(event);
    changes.emit(event);
  };
  const seen = async (event: string) => void (events.includes(event) || (await once(changes, event)));

  async function handle(request: IncomingMessage, response: ServerResponse) {
    const [, verb, name = ''] = new URL(request.url ?? '', 'http://host').pathname.split('/');
    if (verb === 'hang' || verb === 'stream') {
      held.set(name, response);
      response.on('close', () => note(`close ${name}`));
      if (verb === 'stream') response.write('first ');
      note(`open ${name}`);
    } else if (verb === 'opened' || verb === 'closed') {
      await Promise.all(name.split(',').map((one) => seen(`${verb === 'opened' ? 'open' : 'close'} ${one}`)));
      response.end(verb);
    } else if (verb === 'release') {
      held.get(name)?.end('last');
      response.end();
    } else if (verb === 'state') {
      response.end(events.includes(`close ${name}`) ? 'closed' : held.has(name) ? 'open' : 'unseen');
    } else {
      note(`${request.method} ${request.url}`);
      await others(request, response);
    }
  }
  return { handle, events, seen };
}

export async function startWatchingServer(others?: Parameters<typeof watchingHandler>[0]) {
  const { handle, events, seen } = watchingHandler(others);
  const server = createServer({ keepAliveTimeout: 120_000 }, handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, handle, events, seen, close: () => server.close().closeAllConnections() };
}
