// Which of the values that a login leaves behind is the session.

import type { Cookie } from '@playwright/test';
import { groupBy } from '../../shared/group-by.js';
import { JWT } from '../../shared/secrets/shapes.js';
import { formatKeys, mapLeaves, parseJson, valueAt } from '../../shared/values.js';
import type { TokenPlace } from '../schema.js';
import type { Grant, StorageItem } from '../types.js';

const CREDENTIAL = /sess|token|auth|jwt|sid$/i;
const ACCESS = /^access$|access.?token$/i;
const IDENTITY = /(?<![a-z])id.?token/i;
const REFRESH = /refresh/i;
/** What a visitor gets without logging in, and what only describes a token. */
const NO_SESSION =
  /[cx]srf|antiforgery|verifi|callback|redirect|return.?(to|url)|nonce|pkce|(authjs|auth)[.-]state|flash|^messages$|^(_g[ai]|__cf|AWSALB|ARRAffinity)|(visitor|anonymous|device|tracking).?id|locale|^lang|theme|consent|(token_?type|session_state|expires\w*)$/i;
/** Whatever the app is called: `flashcards_session`. */
const SESSION = /(sess(ion)?(.?(id|token))?|[._-]sid)$/i;
/** A large cookie comes in pieces: `name.0`, `name.1`. */
const PIECE = /\.\d+$/;

/** The rank of a value of which neither name nor form says that it is a credential. */
const UNLIKELY = 7;

export interface Value {
  place: TokenPlace;
  /** The cookie's or the item's name, and then its keys in the item's JSON. */
  names: string[];
  text: string;
  /** All the pieces of a cookie. */
  cookies: Cookie[];
  /** The JSON object around it. */
  beside?: unknown;
}

/** The cookies and the items at some addresses, or with none given at all addresses, and the texts in the items' JSON. */
export function valuesIn({ state, sessionStorage = [] }: Grant, homes: readonly string[] = []): Value[] {
  const urls = homes.map((home) => new URL(home));
  const isHome = (test: (url: URL) => boolean): boolean => urls.length === 0 || urls.some(test);
  const at = (origin: string): boolean => isHome((url) => url.origin === origin);
  const cookies = state.cookies.filter(({ domain }) => isHome(({ hostname }) => reaches(domain, hostname)));
  return [
    ...groupBy(cookies, keyOfCookie).map(cookieValue),
    ...state.origins.flatMap(({ origin, localStorage }) =>
      at(origin) ? itemValues('localStorage', localStorage) : [],
    ),
    ...sessionStorage.flatMap(({ origin, items }) => (at(origin) ? itemValues('sessionStorage', items) : [])),
  ];
}

/** The same for all the pieces of a cookie. */
export function keyOfCookie({ name, domain, path }: Cookie): string {
  return `${domain} ${path} ${name.replace(PIECE, '')}`;
}

/** Whether a value may be what keeps a user signed in. */
export function mayBeSession({ names, text }: Value): boolean {
  const name = names.at(-1) ?? '';
  return text !== '' && (SESSION.test(name) || !NO_SESSION.test(name));
}

/** Whether its name or its form says that it is. */
export function isCredential(value: Value): boolean {
  return mayBeSession(value) && (rankOf(value) < UNLIKELY || REFRESH.test(value.names.join()));
}

/** The likeliest token. `isForeign` marks the cookies of another server on the app's host, which come after the app's. */
export function guessToken(values: readonly Value[], isForeign = (_: Cookie): boolean => false): string | undefined {
  const order = (value: Value): number =>
    rankOf(value) + UNLIKELY * (rankOf(value) >= UNLIKELY ? 2 : Number(value.cookies.some(isForeign)));
  const [best] = values
    .filter((value) => mayBeSession(value) && !REFRESH.test(value.names.join()))
    .sort((a, b) => order(a) - order(b));
  return best && tokenOf(best);
}

/** A JWT is taken out of what is around it, such as `Bearer%20`. */
export function tokenOf({ text }: Value): string {
  return JWT.exec(text)?.[0] ?? text;
}

export function claimOf(jwt: string, name: string): unknown {
  const [, claims = ''] = JWT.exec(jwt)?.[0].split('.') ?? [];
  return valueAt(parseJson(Buffer.from(claims, 'base64url').toString()), [name]);
}

export function valueAtPlace(values: readonly Value[], place: TokenPlace): Value | undefined {
  const wanted = describePlace('path' in place ? { ...place, path: formatKeys(keysOf(place.path)) } : place);
  return values.find((value) => value.text && describePlace(value.place) === wanted);
}

/** Where a grant has its token, if in a cookie or an item. */
export function holderOf(grant: Grant): Value | undefined {
  const { token } = grant;
  const holders = token ? valuesIn(grant).filter(({ text }) => text.includes(token)) : [];
  return holders.find((value) => value.text === token || tokenOf(value) === token) ?? holders[0];
}

export function describePlace(place: TokenPlace): string {
  if ('cookie' in place) return `cookie ${place.cookie}`;
  const item =
    'localStorage' in place ? `localStorage ${place.localStorage}` : `sessionStorage ${place.sessionStorage}`;
  return place.path ? `${item} › ${place.path}` : item;
}

/** The keys of a path such as `data.tokens[0]`. */
export function keysOf(path: string | undefined): (string | number)[] {
  return path?.match(/[^.[\]]+/g)?.map((key) => (/^\d+$/.test(key) ? Number(key) : key)) ?? [];
}

function rankOf({ names, text, cookies }: Value): number {
  const name = names.at(-1) ?? '';
  const [isJwt, isNamed, isHidden] = [JWT.test(text), CREDENTIAL.test(name), cookies.some(({ httpOnly }) => httpOnly)];
  // Whole JSON gives way to the texts in it.
  if (cookies.length === 0 && /^[{[]/.test(text)) return UNLIKELY + 1;
  if (IDENTITY.test(names.join())) return 6;
  const ranks = [
    ACCESS.test(name) || (isJwt && /access.?token/i.test(names.join())),
    isNamed && isJwt,
    isNamed && isHidden,
    isJwt,
    isNamed,
    isHidden,
  ];
  return ranks.includes(true) ? ranks.indexOf(true) : UNLIKELY + 2 * Number(names.length > 1);
}

function cookieValue(pieces: [Cookie, ...Cookie[]]): Value {
  const name = pieces[0].name.replace(PIECE, '');
  const cookies = pieces.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  return { place: { cookie: name }, names: [name], text: cookies.map(({ value }) => value).join(''), cookies };
}

function itemValues(area: 'localStorage' | 'sessionStorage', items: readonly StorageItem[]): Value[] {
  return items.flatMap(({ name, value }) => {
    const place = area === 'localStorage' ? { localStorage: name } : { sessionStorage: name };
    const json = unfolded(parseJson(value));
    const values: Value[] = [{ place, names: [name], text: typeof json === 'string' ? json : value, cookies: [] }];
    mapLeaves(json, (text, keys) => {
      if (typeof text !== 'string' || keys.length === 0) return;
      const [names, beside] = [[name, ...keys.map(String)], valueAt(json, keys.slice(0, -1))];
      values.push({ place: { ...place, path: formatKeys(keys) }, names, text, cookies: [], beside });
    });
    return values;
  });
}

/** redux-persist keeps JSON inside JSON. */
function unfolded(json: unknown): unknown {
  return mapLeaves(json, (leaf, keys) =>
    keys.length > 0 && typeof leaf === 'string' && /^[{["]/.test(leaf) ? unfolded(parseJson(leaf) ?? leaf) : leaf,
  );
}

/** A cookie knows no port. */
function reaches(domain: string, hostname: string): boolean {
  return domain.startsWith('.') ? `.${hostname}`.endsWith(domain) : domain === hostname;
}
