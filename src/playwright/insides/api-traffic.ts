// A request context has no events, and a wrapper around `fetch` would take the place of the test's line in errors and
// steps. So its requests are seen where all calls leave Playwright's client.

import type { APIRequestContext } from '@playwright/test';
import { lazily } from '../../shared/memoize.js';
import { warnMissing } from './capabilities.js';
import { wrapSending } from './connection.js';

export interface Exchange {
  method: string;
  /** As it was asked for, which may be a mere path. */
  url: string;
  /** 0 where the call failed. */
  status: number;
  /** False for a reply from the address that was asked, with no cookie. */
  maySetCookies: boolean;
  body(): string;
}

interface Params {
  url: string;
  method?: string;
  jsonData?: string;
  postData?: Buffer;
  formData?: object;
  multipartData?: { name: string }[];
}

type Reply = { response?: { url: string; status: number; headers: { name: string }[] } };

const listeners = new WeakMap<object, (exchange: Exchange) => void>();

/** Tells of each request of a context as it ends, in place of any earlier listener. Returns false if it cannot. */
export function watchApiTraffic(request: APIRequestContext, listener: (exchange: Exchange) => void): boolean {
  listeners.set(request, listener);
  return install();
}

const install = lazily(() =>
  wrapSending<Params, Reply>(
    'API traffic',
    (original) =>
      function (target, call, params, options) {
        const sent = original.call(this, target, call, params, options);
        const listener = call === 'fetch' && listeners.get(target);
        if (!listener) return sent;
        const { url, method = 'GET', jsonData, postData, formData, multipartData } = params;
        const body = (): string =>
          jsonData ?? postData?.toString() ?? JSON.stringify(formData ?? multipartData?.map(({ name }) => name) ?? '');
        const tell = ({ response }: Reply): void => {
          const isDirect = response?.url === new URL(url, response?.url ?? 'http://any').href;
          const maySetCookies = !isDirect || response.headers.some(({ name }) => name.toLowerCase() === 'set-cookie');
          listener({ method, url, status: response?.status ?? 0, maySetCookies, body });
        };
        // The caller handles a failed request. If `tell` throws, the protocol has changed.
        sent.then(tell, () => tell({})).catch(() => warnMissing('API traffic'));
        return sent;
      },
  ),
);
