// A message is its own database: the filter finds a status's tests again by the ids of the blocks that list them.
// Old messages stay in the channel, so these ids must not change.
export const FILTER_ACTION = 'filter_status';

export function groupBlockId(status: string, part: number): string {
  return `pwlabs:1:${status}:${part}`;
}

export function isBlockOfGroup(id: unknown, status: string): boolean {
  return typeof id === 'string' && id.startsWith(`pwlabs:1:${status}:`);
}
