import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { codeOf, messageOf, PwlabsError } from '../../shared/errors.js';

const REQUEST_TIMEOUT_MS = 10_000;

type Handler = (request: Request) => Promise<Response>;

/** Serves a handler, at every path. */
export async function serve(handler: Handler, host: string, port: number): Promise<Server> {
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (incoming, outgoing) => {
    // What can fail is a client that has gone, or one whose request is no request.
    answer(handler, incoming, outgoing).catch(() => outgoing.destroy());
  });
  try {
    await once(server.listen(port, host), 'listening');
    return server;
  } catch (error) {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
    throw new PwlabsError(`cannot listen on ${host}:${port}: ${reason}.`, { cure: 'Choose another --port or --host.' });
  }
}

async function answer(handler: Handler, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const { method } = incoming;
  const headers = Object.entries(incoming.headers).map(([name, value]): [string, string] => [name, String(value)]);
  const body = method === 'POST' ? Readable.toWeb(incoming) : undefined;
  const response = await handler(
    new Request('http://localhost/', { method, headers, body, duplex: 'half' } as RequestInit),
  );
  outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
}
