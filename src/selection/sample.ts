import { createHash } from 'node:crypto';
import { compareText } from '../shared/text.js';

export interface Candidate {
  /** A name that is the same on every machine. */
  name: string;
  distance: number;
  /** The spec is new or edited, and so is never left out. */
  edited: boolean;
}

/** Takes a share of the specs: the edited ones, then the nearest to the change. `seed` breaks ties. */
export function sample<T extends Candidate>(candidates: readonly T[], share: number, seed: () => string): T[] {
  const size = Math.max(shareOf(candidates.length, share), candidates.filter(({ edited }) => edited).length);
  if (size >= candidates.length) return [...candidates];
  const salt = seed();
  return candidates
    .map((candidate) => ({ candidate, hash: hashOf([salt, candidate.name]) }))
    .sort(
      ({ candidate: a, hash: x }, { candidate: b, hash: y }) =>
        +b.edited - +a.edited || a.distance - b.distance || compareText(x, y),
    )
    .slice(0, size)
    .map(({ candidate }) => candidate);
}

/** Rounded up. 0.07 × 100 is 7.000000000000001 in binary, and must not become 8. */
export function shareOf(total: number, share: number): number {
  return Math.ceil(Number((total * share).toPrecision(14)));
}

export function hashOf(parts: readonly string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}
