import { escapeRegExp } from './text.js';

export const MASK = '••••••••';
/** Where pwlabs' own messages name a user. A password may equal that name, and a mask there would give it away. */
const NOT_A_NAME = String.raw`(?<!auth\.users(?:\.|\[")[\w@-]{1,60}|(?:could not log in|mean the user) "[^"\n]{1,60})`;

/** Whether a key's name says that its value is a secret. */
export function isSecretKey(key: string): boolean {
  return /token|secret|pass|credential|auth|api[-_ ]?key|private[-_ ]?key|webhook/i.test(key);
}

/** Hides the given values, and any password inside a URL. */
export function redact(text: string, secrets: Iterable<string | undefined> = []): string {
  return text.replace(patternOf(secrets), MASK).replace(/(:\/\/[^\s/:]{0,256}:)[^\s/]{1,1024}@/g, `$1${MASK}@`);
}

/** Matches each of some values. The longest comes first, so that a secret which contains another is hidden whole. */
export function patternOf(secrets: Iterable<string | undefined>): RegExp {
  const values = [...new Set(secrets)].filter((secret): secret is string => Boolean(secret));
  const sources = values.sort((a, b) => b.length - a.length).map(escapeRegExp);
  return new RegExp(`(?:${sources.join('|') || '(?!)'})${NOT_A_NAME}`, 'g');
}

/** A value as it is, in a form, in an address, and in JSON. */
export function spellingsOf(secret: string): string[] {
  const inForm = new URLSearchParams({ secret }).toString().slice('secret='.length);
  const inAddress = encodeURIComponent(Buffer.from(secret).toString());
  return [secret, inForm, inForm.replaceAll('+', '%20'), inAddress, JSON.stringify(secret).slice(1, -1)];
}

/** The values of the variables whose names suggest a secret. To hide that of AUTH_ENABLED=1 would only garble. */
export function secretValuesOf(variables: Iterable<readonly unknown[]>): string[] {
  return [...variables].flatMap(([key, value]) =>
    isSecretKey(String(key)) && typeof value === 'string' && !/^(.{0,3}|true|false)$/i.test(value) ? value : [],
  );
}
