import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { createRoutes } from './api.js';
import { openStore } from './store.js';

const publicDir = process.env.SHOP_PUBLIC_DIR ?? fileURLToPath(new URL('public', import.meta.url));
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.map': 'application/json' };

const store = await openStore(process.env.DATABASE_URL);
const routes = createRoutes(store);

createServer((request, response) => {
  respond(request, response).catch((error) => response.writeHead(error.code === 'ENOENT' ? 404 : 500).end());
}).listen(Number(process.env.SHOP_PORT ?? 4310), '127.0.0.1', () => console.log(`up, with the ${store.kind} store`));

async function respond(request, response) {
  const { pathname } = new URL(request.url, 'http://shop');
  const route = routes[`${request.method} ${pathname}`];
  if (!route) {
    const file = path.extname(pathname) ? pathname : 'index.html';
    const content = await readFile(path.join(publicDir, file));
    response.writeHead(200, { 'content-type': TYPES[path.extname(file)] ?? 'text/plain' }).end(content);
    return;
  }
  const closed = once(response, 'close');
  const user = await store.userOf(/\bsession=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1] ?? '');
  const reply = await route({ user, body: JSON.parse((await text(request)) || '{}'), closed });
  if (!reply) return;
  const [status, body, headers] = reply;
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}
