// What Next.js says of a request. Its members here are unpublished: without them more is credited, and never less.

import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { valueAt } from '../../shared/values.js';
import type { Route } from '../coverage/journal.js';

const REQUEST_META = Symbol.for('NextInternalRequestMeta');
const PRERENDERED = ['x-nextjs-cache', 'x-nextjs-prerender', 'x-nextjs-postponed'];

export function isPrefetch(headers: IncomingHttpHeaders): boolean {
  return 'next-router-prefetch' in headers || /prefetch/.test(`${headers['sec-purpose']} ${headers.purpose}`);
}

/** Undefined for an answer that no route of Next.js gave. */
export function routeOf(request: IncomingMessage, response: ServerResponse): Route | undefined {
  const definition = valueAt(Reflect.get(request, REQUEST_META), ['match', 'definition']);
  const [bundlePath, filename] = [valueAt(definition, ['bundlePath']), valueAt(definition, ['filename'])];
  // Of a page in `pages/` that has no data, the build leaves only HTML.
  if (String(filename).endsWith('.html')) return { name: 'pages/_document', isPrerendered: true };
  const isPrerendered = PRERENDERED.some((header) => response.hasHeader(header));
  const isNotFound = isPrerendered && response.statusCode === 404;
  const name = typeof bundlePath === 'string' ? bundlePath : isNotFound ? 'app/_not-found/page' : undefined;
  return name || isPrerendered ? { name, isPrerendered } : undefined;
}
