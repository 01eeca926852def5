import { escapeRegExp } from './text.js';

export const MASK = '••••••••';

/** Whether a key's name says that its value is a secret. */
export function isSecretKey(key: string): boolean {
  return /token|secret|pass|credential|auth|api[-_ ]?key|private[-_ ]?key|webhook/i.test(key);
}

/** Hides the given values, and any password inside a URL. */
export function redact(text: string, secrets: Iterable<string | undefined> = []): string {
  const values = [...secrets].filter((secret): secret is string => Boolean(secret));
  // Longest first, so that a secret which contains another is hidden whole.
  const pattern = values.sort((a, b) => b.length - a.length).map(escapeRegExp);
  const scrubbed = values.length > 0 ? text.replace(new RegExp(pattern.join('|'), 'g'), MASK) : text;
  return scrubbed.replace(/(:\/\/[^\s/:]{0,256}:)[^\s/]{1,1024}@/g, `$1${MASK}@`);
}
