export function isSameText(a: string, b: string, collator?: Intl.Collator): boolean {
  return collator ? collator.compare(a, b) === 0 : a === b;
}

/** Whether some part of `text` is `wanted`, as the collator sees it. A RegExp takes no collator. */
export function hasText(text: string, wanted: string | RegExp, collator?: Intl.Collator): boolean {
  // `search` ignores the `lastIndex` that makes `test` alternate on a global RegExp.
  if (typeof wanted !== 'string') return text.search(wanted) >= 0;
  if (text.includes(wanted)) return true;
  if (!collator) return false;

  // The part need not be as long as `wanted`: "ß" can equal "ss", and an accent can be a character of its own.
  const [haystack, needle] = [text.normalize(), wanted.normalize()];
  const isPrefix = prefixTest(needle, collator);
  for (let start = 0; start < haystack.length; start++) {
    for (let end = start + 1; end <= Math.min(haystack.length, start + 4 * needle.length); end++) {
      const part = haystack.slice(start, end);
      if (collator.compare(part, needle) === 0) return true;
      // One character more is tried, since the last may be half of a pair that sorts as one letter.
      if (end > start + 1 && !isPrefix(part) && !isPrefix(part.slice(0, -1))) break;
    }
  }
  return false;
}

/** Whether a part can still grow into `needle`. U+FFFF sorts after every letter, in every locale. */
function prefixTest(needle: string, collator: Intl.Collator): (part: string) => boolean {
  const { locale, ...options } = collator.resolvedOptions();
  const { compare } = new Intl.Collator(locale, { ...options, sensitivity: 'base' } as object);
  return (part) =>
    (options.numeric && /\d$/.test(part)) || (compare(part, needle) <= 0 && compare(needle, `${part}\uFFFF`) <= 0);
}
