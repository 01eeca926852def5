// Decides which runs still fit, from what is known of their durations so far.

import { groupBy } from '../../shared/group-by.js';

/** One run of a test. */
export interface Slot {
  id: string;
  file: string;
  /** The same in every project and repeat. */
  title: string;
  project: string;
  /** 0 for the first run of a new or edited test, 1 for any other first run, and 2 for a repeat. */
  tier: 0 | 1 | 2;
}

export class Schedule {
  private readonly waiting: Map<string, Slot>;
  /** By spec, title and project. */
  private readonly durations = new Map<string, Map<string, Map<string, number>>>();
  /** For a new test, which slow neighbours must not keep from running at all. */
  private readonly longestGuess: number;

  constructor(
    slots: readonly Slot[],
    private readonly deadline: number,
    private readonly workers: number,
  ) {
    this.waiting = new Map(slots.map((slot) => [slot.id, slot]));
    this.longestGuess = Math.max(0, deadline - Date.now()) / 4;
  }

  learn({ file, title, project }: Omit<Slot, 'id' | 'tier'>, ms: number): void {
    const inFile = this.durations.get(file) ?? new Map();
    this.durations.set(file, inFile.set(title, (inFile.get(title) ?? new Map()).set(project, ms)));
  }

  /** How long a test took the last time, if need be in another project. */
  known({ file, title, project }: Slot): number | undefined {
    const times = this.durations.get(file)?.get(title);
    return times && (times.get(project) ?? Math.max(...times.values()));
  }

  end(id: string): void {
    this.waiting.delete(id);
  }

  /** The last moment at which each run may start: it must end in time, and leave room for those of a lower tier. */
  latestStarts(running: ReadonlySet<string>): Map<Slot, number> {
    const meanOf = (times: number[]): number => times.reduce((sum, ms) => sum + ms, 0) / Math.max(1, times.length);
    const byFile = new Map(
      [...this.durations].map(([file, titles]) => [file, [...titles.values()].flatMap((times) => [...times.values()])]),
    );
    const [usual, means] = [
      meanOf([...byFile.values()].flat()),
      new Map([...byFile].map(([file, times]) => [file, meanOf(times)])),
    ];
    const guessOf = (slot: Slot): number =>
      Math.min(means.get(slot.file) ?? usual, slot.tier === 0 ? this.longestGuess : Number.POSITIVE_INFINITY);
    const timeOf = (slot: Slot): number => this.known(slot) ?? guessOf(slot);

    const starts = new Map<Slot, number>();
    let reserved = 0;
    for (const tier of groupBy([...this.waiting.values()], (slot) => slot.tier).sort(([a], [b]) => a.tier - b.tier)) {
      for (const slot of tier) starts.set(slot, Math.round(this.deadline - reserved - timeOf(slot)));
      // What cannot be done at all takes no room.
      const needed = tier.filter((slot) => !running.has(slot.id) && (starts.get(slot) ?? 0) >= Date.now());
      reserved += needed.reduce((sum, slot) => sum + timeOf(slot), 0) / this.workers;
    }
    return starts;
  }
}
