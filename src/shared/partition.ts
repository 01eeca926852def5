/**
 * Splits items into `parts` groups of nearly equal weight: the heaviest goes to the lightest group, in turn.
 * The same items in the same order always give the same groups, and only the last groups can be empty.
 */
export function partition<T>(items: readonly T[], parts: number, weightOf: (item: T) => number): T[][] {
  const groups = Array.from({ length: parts }, () => ({ items: [] as T[], weight: 0 }));
  const weighed = items.map((item) => ({ item, weight: weightOf(item) })).sort((a, b) => b.weight - a.weight);
  for (const { item, weight } of weighed) {
    const lightest = groups.reduce((a, b) => ((b.weight - a.weight || b.items.length - a.items.length) < 0 ? b : a));
    lightest.items.push(item);
    lightest.weight += weight;
  }
  return groups.map((group) => group.items);
}
