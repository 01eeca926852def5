import type { Call, CallKind } from '../../../playwright/insides/calls.js';

/** A test that asks the same this often, with no action between, is polling. */
const POLLS = 3;

/** What a test is busy with. With `nothing` it is in code of its own, or awaits a request that is held. */
export type Doing = 'sleeping' | 'acting' | 'navigating' | 'waiting' | 'nothing';

/** Of several calls at once, the first here counts. */
const DOINGS: [Doing, CallKind[]][] = [
  ['sleeping', ['sleep']],
  ['acting', ['action', 'key', 'read', 'request']],
  ['navigating', ['navigation']],
  ['waiting', ['wait']],
];

/** Follows a test's calls, to tell when it moves on and what it is busy with. */
export class Activity {
  readonly #open = new Set<Call>();
  readonly #asked = new Map<string, number>();
  #isPolling = false;

  get doing(): Doing {
    if (this.#isPolling) return 'waiting';
    const open = [...this.#open];
    return DOINGS.find(([, kinds]) => open.some(({ kind }) => kinds.includes(kind)))?.[0] ?? 'nothing';
  }

  /** A browser, a context or a page takes as long to open as the machine needs, which says nothing of the test. */
  get isOpening(): boolean {
    return [...this.#open].some(({ kind }) => kind === 'opening');
  }

  /** Notes that the test makes a call. Gives whether it thereby moves on, which a poll does not. */
  movesOnWith({ kind, identity, params }: Call): boolean {
    if (kind === 'read' || (kind === 'request' && params.method === 'GET')) {
      const times = (this.#asked.get(identity) ?? 0) + 1;
      this.#asked.set(identity, times);
      this.#isPolling = times >= POLLS;
    } else if (kind !== 'sleep') {
      if (kind !== 'wait') this.#asked.clear();
      this.#isPolling = false;
    }
    return !this.#isPolling;
  }

  /** Counts a call as running until `work` has settled. */
  during<T>(call: Call, work: Promise<T>): Promise<T> {
    this.#open.add(call);
    return work.finally(() => this.#open.delete(call));
  }
}
