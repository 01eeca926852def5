// A set of indexes, as text. Sets stay in this form in memory, and are read one at a time.
const BITS = '#';

/** Writes ascending indexes in the shorter of two forms: ranges ("0-3,7"), or "#" and a bit field in base64. */
export function encodeSet(indexes: readonly number[]): string {
  const bytes = Buffer.alloc(((indexes.at(-1) ?? 0) >> 3) + 1);
  for (const index of indexes) bytes[index >> 3] = (bytes[index >> 3] ?? 0) | (1 << (index & 7));
  const bits = BITS + bytes.toString('base64');
  let list = '';
  for (let at = 0; at < indexes.length; at++) {
    const first = indexes[at] ?? 0;
    while (indexes[at + 1] === (indexes[at] ?? 0) + 1) at++;
    list += `${list && ','}${first}${indexes[at] === first ? '' : `-${indexes[at]}`}`;
    // A short list is kept even where bits would save a little, since a person can read it.
    if (list.length > Math.max(bits.length, 40)) return bits;
  }
  return list;
}

export function decodeSet(set: string): number[] {
  const indexes: number[] = [];
  if (set.startsWith(BITS)) {
    Buffer.from(set.slice(BITS.length), 'base64').forEach((byte, at) => {
      for (let bit = 0; byte >> bit; bit++) if ((byte >> bit) & 1) indexes.push(at * 8 + bit);
    });
  } else {
    for (const [first, last] of rangesOf(set)) for (let index = first; index <= last; index++) indexes.push(index);
  }
  return indexes;
}

export function setHas(set: string, index: number): boolean {
  if (!set.startsWith(BITS)) return rangesOf(set).some(([first, last]) => first <= index && index <= last);
  // Four characters hold 24 bits.
  const at = 1 + Math.floor(index / 24) * 4;
  const byte = Buffer.from(set.slice(at, at + 4), 'base64')[(index % 24) >> 3] ?? 0;
  return Boolean((byte >> (index & 7)) & 1);
}

/** The sum of the weights of a set's indexes, up to but without `end`. */
export function sumBelow(set: string, end: number, weights: readonly number[]): number {
  let sum = 0;
  if (set.startsWith(BITS)) {
    const bytes = Buffer.from(set.slice(BITS.length), 'base64');
    for (let index = 0; index < end; index++)
      sum += (((bytes[index >> 3] ?? 0) >> (index & 7)) & 1) * (weights[index] ?? 0);
  } else for (const index of decodeSet(set)) if (index < end) sum += weights[index] ?? 0;
  return sum;
}

/** Whether a text is a set whose indexes are all below `size`. */
export function isSet(set: string, size: number): boolean {
  if (set.startsWith(BITS) && isBase64(set.slice(BITS.length))) {
    const groups = (set.length - 1) / 4;
    return (groups - 1) * 24 + (decodeSet(BITS + set.slice(-4)).at(-1) ?? 0) < size;
  }
  let previous = -1;
  for (const [first, last] of rangesOf(set)) {
    if (!(previous < first && first <= last)) return false;
    previous = last;
  }
  return previous < size;
}

/** The decoder skips what does not belong, and is many times faster than a pattern. */
function isBase64(text: string): boolean {
  const isWhole = text.length > 0 && text.length % 4 === 0;
  // It also takes the alphabet for URLs, and the low byte of a wide character.
  const isStandard = !text.includes('-') && !text.includes('_') && Buffer.byteLength(text) === text.length;
  return isWhole && isStandard && Buffer.from(text, 'base64').length === Buffer.byteLength(text, 'base64');
}

function rangesOf(set: string): [first: number, last: number][] {
  return (set ? set.split(',') : []).map((range) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
    return [Number(first), Number(last)];
  });
}
