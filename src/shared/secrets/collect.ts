// Collects the secrets of variables and of sessions, without the values that would only garble a message.

import { unescape as unescapeUrl } from 'node:querystring';
import { stripVTControlCharacters } from 'node:util';
import { mapLeaves, parseJson } from '../values.js';
import { isSecretName, isSessionName } from './names.js';
import { findByLabel, findByShape } from './shapes.js';
import { SHORTEST } from './spellings.js';

/** So much of an opaque value gives it away, as where an error has cut it short. */
export const FRAGMENT = 16;
const SCHEME = /^(Bearer|Basic|Token|JWT) /i;
const PLAIN_WORD = /^[A-Z]?[a-z]{1,10}$/;
/** Short values, settings, and the default passwords that are also the names of things. */
const ORDINARY =
  /^(.{0,3}|[a-z]{4,5}|[\d.]{4,5}|(en|dis)abled|required|optional|include|undefined|default|example|testing|development|staging|production|localhost|password|secret|postgres(ql)?|mariadb|mongodb|rabbitmq|elastic|keycloak)$/i;
const PATH = /^[~.]{0,2}(\/[a-z\d._-]+){2,}$|^[\w~.:-]*([/\\][\w.-]+)+\.(json|pem|key|p12|txt|ya?ml)$/;

/** The secrets among some variables or fields, at any depth: by their names, and by the shape of what they hold. */
export function secretsInVariables(variables: unknown): string[] {
  const found: string[] = [];
  const publicValues = new Set<string>();
  mapLeaves(variables, (leaf, keys) => {
    if (typeof leaf !== 'string' && typeof leaf !== 'number') return;
    const value = String(leaf).trim();
    if (isSecretName(String(keys.at(-1)))) found.push(value, value.replace(SCHEME, ''));
    else publicValues.add(/:\/\/(\w+):/.exec(value)?.[1] ?? value);
    found.push(...[...findByShape(value), ...findByLabel(value)].map((span) => value.slice(...span)));
  });
  // A plain word that is also the name of a user or a database would be given away by its mask.
  const isPublic = (value: string): boolean => PLAIN_WORD.test(value) && publicValues.has(value);
  return found.filter((value) => !ORDINARY.test(value) && !PATH.test(value) && !isPublic(value));
}

/** The values of a stored session, and what is inside those that are JSON or escaped. */
export function secretsInSession(session: unknown): string[] {
  const found: string[] = [];
  mapLeaves(session, (value, keys) => {
    const key = String(keys.at(-1));
    if (typeof value !== 'string' || !(key === 'value' || isSecretName(key) || keys.includes('records'))) return;
    if (isDistinctive(value) || (key === 'token' && value.length >= SHORTEST)) found.push(value);
    found.push(...secretsInside(unescapeUrl(value), []));
  });
  return found;
}

function secretsInside(text: string, outer: readonly PropertyKey[]): string[] {
  const found: string[] = [];
  mapLeaves(parseJson(text) ?? text, (leaf, keys) => {
    if (typeof leaf !== 'string') return;
    const [inner, place] = [leaf.replace(SCHEME, ''), [...outer, ...keys]];
    const isNamed = place.length === 0 || place.map(String).some(isSessionName);
    if (leaf !== text && /^[{["]/.test(leaf)) found.push(...secretsInside(leaf, place));
    else if (isDistinctive(inner) && !/^https?:|\s/.test(inner) && (isNamed || inner.length >= FRAGMENT))
      found.push(inner);
  });
  return found;
}

/** The words of a text that could be part of a secret. */
export function distinctiveWordsIn(text: string): string[] {
  return (stripVTControlCharacters(text).match(/[\w+-]+/g) ?? []).filter(isDistinctive);
}

/** A value such as `1`, `en-US` or `checkout` also occurs in text that has nothing to do with it. */
export function isDistinctive(value: string): boolean {
  return value.length >= SHORTEST && !PLAIN_WORD.test(value);
}
