import type { APIRequestContext, APIResponse, BrowserContextOptions } from '@playwright/test';
import { redact } from '../../contract/secrets.js';
import type { Settings } from '../settings.js';
import type { Grant, TokenHeader } from '../types.js';

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;

type Fetch = APIRequestContext['fetch'];
type Options = NonNullable<Parameters<Fetch>[1]>;

/** A header token, with all the origins that get it. */
export interface Signature extends TokenHeader {
  origins: string[];
}

const signed = new WeakMap<APIRequestContext, { header: Signature | undefined }>();

export function signatureOf({ header }: Grant, { origins = [] }: Settings['config']): Signature | undefined {
  const others = origins.map((url) => new URL(url).origin);
  return header && { ...header, origins: [...new Set([header.origin, header.issuer ?? header.origin, ...others])] };
}

/** Whether a header token takes the place of HTTP credentials. It is then left off where a gate asks for those. */
export function takesAuthorization(header: TokenHeader | undefined): boolean {
  return header?.name.toLowerCase() === 'authorization';
}

/** Credentials that are sent unasked would replace such a token. */
export function besideToken<Given extends BrowserContextOptions['httpCredentials']>(
  given: Given,
  header: TokenHeader | undefined,
): Given {
  if (!given || !takesAuthorization(header)) return given;
  const whenAsked = (each: object): object => ({ ...each, send: 'unauthorized' });
  return (Array.isArray(given) ? given.map(whenAsked) : whenAsked(given)) as Given;
}

/**
 * Makes a request context send a header to its origins and no other; a later call replaces the header.
 * `extraHTTPHeaders` would send it everywhere. Playwright's `get`, `post` and the rest all go through `fetch`.
 */
export function signRequest(request: APIRequestContext, header: Signature | undefined, baseURL?: string): void {
  const known = signed.get(request);
  if (known) known.header = header;
  if (known || !header) return;
  const current: { header: Signature | undefined } = { header };
  signed.set(request, current);
  const fetch: Fetch = request.fetch.bind(request);
  request.fetch = async (target, options = {}) => {
    const { header } = current;
    const url = typeof target === 'string' ? target : target.url();
    const own = options.headers ?? (typeof target === 'string' ? {} : target.headers());
    const hasOwn = Object.keys(own).some((name) => name.toLowerCase() === header?.name.toLowerCase());
    if (!header || hasOwn || !isAt(header, url, baseURL ?? header.origin)) return fetch(target, options);
    try {
      return await fetchSigned(fetch, target, { ...options, headers: own }, header);
    } catch (error) {
      throw withoutToken(error, header);
    }
  };
}

/** Follows redirects itself, since Playwright would carry the header along to any origin. */
async function fetchSigned(
  fetch: Fetch,
  first: Parameters<Fetch>[0],
  given: Options,
  header: Signature,
): Promise<APIResponse> {
  const { maxRedirects = MAX_REDIRECTS } = given;
  let target = first;
  let options = typeof first === 'string' ? given : { method: first.method(), ...given };
  for (let hops = 0, isHome = true; ; hops++) {
    const hop = { ...options, maxRedirects: 0 };
    const response = await (isHome ? fetchHop(fetch, target, hop, header) : fetch(target, hop));
    const { location } = response.headers();
    if (maxRedirects === 0 || !location || !REDIRECTS.includes(response.status())) return response;
    if (hops === maxRedirects) throw new Error('Max redirect count exceeded');
    const body = typeof target === 'string' ? {} : { data: target.postDataBuffer() ?? undefined };
    // Node reads a header as Latin-1, and servers write UTF-8.
    target = new URL(Buffer.from(location, 'latin1').toString(), response.url()).href;
    // Another origin must not be able to point a signed request back at the app.
    isHome &&= isAt(header, target);
    options = afterRedirect({ ...body, ...options }, response.status(), isHome);
  }
}

/** Playwright answers a gate's challenge only for a request that has no `Authorization` of its own. */
async function fetchHop(
  fetch: Fetch,
  target: Parameters<Fetch>[0],
  options: Options,
  header: Signature,
): Promise<APIResponse> {
  const sent = fetch(target, { ...options, headers: { ...options.headers, [header.name]: header.value } });
  const isAtGate = await sent.then(
    (response) => response.status() === 401 && /^basic/i.test(response.headers()['www-authenticate'] ?? ''),
    // With `failOnStatusCode`, only the call log tells.
    (error) => /← 401[\s\S]*www-authenticate: basic/i.test(String(error)),
  );
  return isAtGate && takesAuthorization(header) ? fetch(target, options) : sent;
}

function afterRedirect({ params, ...options }: Options, status: number, isHome: boolean): Options {
  const method = options.method?.toUpperCase() ?? 'GET';
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  const isDropped = (name: string): boolean =>
    /^(cookie|host)$/i.test(name) ||
    (becomesGet && /^content-/i.test(name)) ||
    (!isHome && /^authorization$/i.test(name));
  const headers = Object.fromEntries(Object.entries(options.headers ?? {}).filter(([name]) => !isDropped(name)));
  const { data, form, multipart, ...bodiless } = options;
  return becomesGet ? { ...bodiless, method: 'GET', headers } : { ...options, headers };
}

export function isAt({ origins }: Signature, url: string, base?: string): boolean {
  return URL.canParse(url, base) && origins.includes(new URL(url, base).origin);
}

/** A failed request's call log lists its headers. */
function withoutToken(error: unknown, { value }: TokenHeader): unknown {
  if (!(error instanceof Error)) return error;
  return Object.assign(error, { message: redact(error.message, [value]), stack: redact(error.stack ?? '', [value]) });
}
