const { createServer } = require('node:http');
const { text } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');
const pages = require('./pages.js');

const lists = new Map();

/** /echo?text=&ms= answers late, and /lists/NAME can be read, added to and emptied. */
async function answer(request, { pathname, searchParams }) {
  await sleep(Number(searchParams.get('ms')));
  if (pathname.startsWith('/echo')) return ['text/plain', searchParams.get('text') ?? ''];
  if (pathname === '/login') return ['application/json', '{"token":"a-token"}'];
  if (pathname === '/token') return ['text/plain', request.headers['x-token']];
  if (pathname === '/hydrate.js') return ['text/javascript', `go.onclick = () => { out.value = 'clicked'; };`];
  if (!pathname.startsWith('/lists/')) return ['text/html', pages[pathname.slice(1)] ?? ''];
  if (request.method === 'POST') {
    const item = await text(request);
    lists.set(pathname, [...(lists.get(pathname) ?? []), item]);
  }
  if (request.method === 'DELETE') lists.delete(pathname);
  return ['application/json', JSON.stringify(lists.get(pathname) ?? [])];
}

createServer(async (request, response) => {
  const [type, body] = await answer(request, new URL(request.url, 'http://localhost'));
  response.writeHead(200, { 'content-type': type }).end(body);
}).listen(Number(process.env.PORT), '127.0.0.1');
