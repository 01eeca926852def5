/** A request as it is shown in a report: with no query, fragment or credentials, any of which can be a secret. */
export function requestLabel(method: string, url: string): string {
  return `${method} ${url.replace(/[?#].*/s, '').replace(/^([a-z][a-z\d+.-]*:\/\/)[^/]*@/i, '$1')}`;
}

/** Each distinct label once, with how often it came, and no more than a reader can take in. */
export function tally(labels: readonly string[], limit = 20): string[] {
  const times = new Map<string, number>();
  for (const label of labels) times.set(label, (times.get(label) ?? 0) + 1);
  const lines = [...times].map(([label, amount]) => (amount > 1 ? `${label} (${amount} times)` : label));
  return lines.length > limit ? [...lines.slice(0, limit), `…and ${lines.length - limit} more`] : lines;
}
