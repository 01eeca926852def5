import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Call, isAwaited } from '../../../playwright/insides/calls.js';
import { requestLabel } from '../../../shared/request-label.js';
import type { Tools } from '../disturbance.js';
import { Activity } from './activity.js';
import { BEAT_MS, dueAmong, type Held } from './policy.js';

/** A page that shows a dialog, or is between two documents, does not answer. */
const SILENCE_MS = 200;
/** A request is not kept waiting longer for the answer to a newer one, which may be a long poll. */
const ANSWER_MS = 1000;
/** Between two answers, for the page to take them in that order. */
const ANSWER_GAP_MS = 10;
/** A test that is blocked for this many rounds is waiting properly, and is not kept waiting any further. */
const MOST_ROUNDS = 4;
/** A page that polls could otherwise keep a failing test from ever timing out. */
const MOST_HOLDING_MS = 60_000;
const MOST_NAMED = 3;
const ORIGIN = / \w+:\/\/[^/]*/;
/** A part of a path that may be a token. */
const OPAQUE_PART = /(?<=\/)(?=[^/]*[\dA-Z])[^/]{20,}/g;

export interface Request {
  kind: Held['kind'];
  method: string;
  url: string;
  /** The test made it, and not the page. */
  isOwn?: boolean;
  /** Sends it. Resolves when its answer has come, with what hands that answer on. */
  send(): Promise<(() => void) | undefined>;
}

type Entry = Request & Held & { since: number };

/** Holds one test's requests, and lets them go as the policy says. */
export class Gate {
  readonly #tools: Tools;
  readonly #activity = new Activity();
  #held: Entry[] = [];
  /** Those that the test moved on without, the latest last. */
  readonly #overtaken = new Set<Entry>();
  #rounds = 0;
  #holdingMs = 0;
  #isWatching = false;

  constructor(tools: Tools) {
    this.#tools = tools;
  }

  /** Follows a call of the test, and holds it where it is a request. */
  async intercept(call: Call, send: () => Promise<unknown>): Promise<unknown> {
    const movesOn = this.#activity.movesOnWith(call);
    const run = (): Promise<unknown> => this.#activity.during(call, send());
    if (movesOn) this.#restart();
    try {
      if (call.kind === 'request') return await this.#holdCall(call, run);
      return await (call.kind === 'sleep' ? this.#tools.deadlines.runDuring(run()) : run());
    } finally {
      if (movesOn) this.#restart();
      for (const entry of call.kind === 'wait' ? [] : this.#held) this.#overtaken.add(entry);
    }
  }

  /** Gives false where the request is not held, and its caller is to let it through. */
  hold(request: Request): boolean {
    if (this.#rounds >= MOST_ROUNDS || this.#holdingMs >= MOST_HOLDING_MS) return false;
    const endpoint = requestLabel(request.method, request.url);
    this.#held.push({ ...request, endpoint, beats: 0, heldMs: 0, since: Date.now() });
    if (!this.#isWatching) void this.#tools.deadlines.stopDuring(this.#watch());
    return true;
  }

  /** Lets the page's requests go. Gives the requests that are most likely to be why the test failed, if it did. */
  end(): string[] {
    const suspects = [...this.#overtaken, ...this.#held].reverse();
    this.#holdingMs = MOST_HOLDING_MS;
    for (const entry of this.#held) if (!entry.isOwn) void pass(entry);
    this.#held = this.#held.filter(({ isOwn }) => isOwn);
    const calls = suspects.filter(({ kind }) => kind !== 'script');
    const names = [...calls, ...suspects].map(({ endpoint }) =>
      endpoint.replace(ORIGIN, ' ').replace(OPAQUE_PART, '…'),
    );
    return [...new Set(names)].slice(0, MOST_NAMED);
  }

  /** A request that nobody awaited fails now, as it would on a slow network. That must fail this test, not the next. */
  async settle(): Promise<void> {
    await this.#release([...this.#held]);
    await nextTurn();
  }

  async #holdCall({ params: { method = 'GET', url = '' } }: Call, run: () => Promise<unknown>): Promise<unknown> {
    const kind = (await isAwaited()) ? 'request' : 'call';
    return new Promise((resolve, reject) => {
      const send = async (): Promise<undefined> => void (await run().then(resolve, reject));
      if (!this.hold({ kind, method, url, send, isOwn: true })) void send();
    });
  }

  #restart(): void {
    this.#rounds = 0;
    for (const entry of this.#held) entry.beats = 0;
  }

  async #watch(): Promise<void> {
    const { calls } = this.#tools;
    this.#isWatching = true;
    while (this.#held.length > 0) {
      const start = Date.now();
      await sleep(BEAT_MS);
      await Promise.race([calls.roundTrip(), sleep(SILENCE_MS)]);
      // Whoever steps through a replay sees the page as the test would.
      if (calls.isPaused() || this.#activity.isOpening) continue;
      for (const entry of this.#held) {
        entry.beats++;
        entry.heldMs += Date.now() - Math.max(start, entry.since);
      }
      const isDone = this.#rounds >= MOST_ROUNDS;
      const situation = { doing: this.#activity.doing, rounds: this.#rounds };
      await this.#release(isDone ? this.#held.toReversed() : dueAmong(this.#held, situation));
      this.#holdingMs += Date.now() - start;
    }
    this.#isWatching = false;
  }

  async #release(entries: readonly Entry[]): Promise<void> {
    if (entries.length === 0) return;
    this.#held = this.#held.filter((entry) => !entries.includes(entry));
    if (entries.some(({ kind }) => kind === 'call')) this.#rounds++;
    const answers: ((() => void) | undefined)[] = [];
    for (const entry of entries) {
      if (entry.kind === 'script') {
        void pass(entry);
        continue;
      }
      const answer = entry.send();
      const isLate = await Promise.race([answer.then(() => false), sleep(ANSWER_MS, true, { ref: false })]);
      if (isLate) void answer.then((handOn) => handOn?.());
      else answers.push(await answer);
    }
    for (const [index, handOn] of answers.entries()) {
      if (index > 0) await sleep(ANSWER_GAP_MS);
      handOn?.();
    }
    for (const entry of this.#held) entry.beats = 0;
  }
}

async function pass(request: Request): Promise<void> {
  (await request.send())?.();
}
