import type { Visit } from './journal.js';
import { PAUSE_BEFORE_LEAVING, PAUSING_FUNCTION } from './leaving.js';
import type { ParsedScript, ScriptStore } from './scripts.js';
import type { Session } from './sessions.js';
import { type FunctionCoverage, stretchesThatRan } from './stretches.js';

/** A page that is busy, shows a dialog or waits on a navigation does not answer. */
const ANSWER_MS = 3000;

export interface ScriptCoverage {
  scriptId: string;
  url: string;
  functions: FunctionCoverage[];
}

interface Seen {
  key: string;
  length: number;
  /** Its top level was counted, which shows that counting was on from its start. */
  isCounted: boolean;
  stretches: number[];
}

/**
 * The scripts of one page, frame or worker, and what ran of them. A script whose counts are in any doubt is taken
 * to have run whole.
 *
 * V8 counts by process, and a session that starts or stops counting clears the counts of all. So a popup in its
 * opener's process does not count, but is the guest of the page that does.
 */
export class Target {
  isClosed = false;
  private isCounting = false;
  private readonly guests = new Set<Target>();
  private readonly seen = new Map<string, Seen>();
  /** The scripts of the document that is shown now. */
  private shown: Seen[] = [];
  /** Whether the page paused, and so was counted, for the navigation that is under way. */
  private hasPaused = false;

  constructor(
    private readonly session: Session,
    store: ScriptStore,
    readonly host?: Target,
  ) {
    host?.guests.add(this);
    session.on('Debugger.scriptParsed', (parsed: ParsedScript & { stackTrace?: { callFrames: { url: string }[] } }) => {
      // Playwright's own scripts have no address. They compile the app's inline listeners, by dispatching events.
      const isInCommand = parsed.stackTrace?.callFrames[0]?.url === '';
      const key = store.add(parsed, isInCommand ? this.afterCommand() : session);
      if (!key) return;
      const id = idOf(parsed);
      // Each new process starts its ids afresh. The earlier script with this one must stay on record.
      const earlier = this.seen.get(id);
      if (earlier) this.seen.set(`${this.seen.size}`, earlier);
      const seen: Seen = { key, length: parsed.length, isCounted: false, stretches: [] };
      this.seen.set(id, seen);
      this.shown.push(seen);
    });
    session.on('Debugger.paused', async ({ callFrames }: { callFrames: { functionName: string }[] }) => {
      if (callFrames[0]?.functionName === PAUSING_FUNCTION) {
        this.hasPaused = true;
        await this.take();
        this.doubtGuests();
      }
      await session.send('Debugger.resume');
    });
    // An earlier pause may have been for a navigation that came to nothing, such as a download.
    session.on('Page.frameRequestedNavigation', () => {
      this.hasPaused = false;
    });
    session.on('Page.frameNavigated', ({ frame }: { frame: { parentId?: string } }) => {
      if (frame.parentId) return;
      if (!this.hasPaused) this.doubt(this.shown);
      this.hasPaused = false;
      this.shown = [];
    });
    session.once('closed', () => {
      this.isClosed = true;
      this.doubtGuests();
    });
    void session.send('Debugger.enable');
    // Skips the `debugger` statements of every script that has an address.
    void session.send('Debugger.setBlackboxPatterns', { patterns: ['.'] });
  }

  /** Counts calls from now on, across navigations. Commands run in order, so none has to wait for another. */
  async follow(): Promise<void> {
    void this.startCounting();
    void this.session.send('Page.enable');
    await answerOf(this.session.send('Page.addScriptToEvaluateOnNewDocument', { source: PAUSE_BEFORE_LEAVING }));
  }

  async startCounting(): Promise<void> {
    this.isCounting = true;
    void this.session.send('Profiler.enable');
    await answerOf(this.session.send('Profiler.startPreciseCoverage', { callCount: true, detailed: false }));
  }

  /** Leaves the counters to someone else. What was seen so far can then run unnoticed. */
  async stopCounting(): Promise<void> {
    if (!this.isCounting) return;
    this.isCounting = false;
    this.doubt();
    await answerOf(this.session.send('Profiler.disable'));
  }

  /** Reads the counts since the last time. */
  async take(): Promise<void> {
    if (!this.isCounting || this.isClosed) return;
    const reply = await answerOf(this.session.send<{ result: ScriptCoverage[] }>('Profiler.takePreciseCoverage'));
    if (reply) this.add(reply.result);
    else this.doubt();
  }

  add(coverage: readonly ScriptCoverage[]): void {
    for (const script of coverage) {
      const seen = this.seen.get(idOf(script));
      const first = script.functions[0]?.ranges[0];
      if (!seen || !first) continue;
      seen.isCounted ||= first.count > 0 && first.endOffset - first.startOffset >= seen.length;
      seen.stretches = seen.stretches.concat(stretchesThatRan(script.functions));
    }
    for (const guest of this.guests) guest.add(coverage);
  }

  /** All that has run here so far: on a page that tests share, a test rests on what the earlier ones did. */
  scripts(): Visit['scripts'] {
    return [...this.seen.values()].map(({ key, isCounted, stretches }) => [key, isCounted ? stretches : 'whole']);
  }

  /**
   * The session, with each command held until the page's running command has ended. Reading a script's source would
   * interrupt that command, which harms it as a pause does.
   */
  private afterCommand(): Session {
    const { session, shown } = this;
    const send: Session['send'] = async (method, params) => {
      await answerOf(session.send('Runtime.evaluate', { expression: '0' }));
      // In a new document, a script's id may be another script's.
      return shown === this.shown ? session.send(method, params) : undefined;
    };
    return Object.assign(Object.create(session), { send });
  }

  private doubt(scripts: Iterable<Seen> = this.seen.values()): void {
    for (const seen of scripts) seen.isCounted = false;
    this.doubtGuests();
  }

  private doubtGuests(): void {
    for (const guest of this.guests) if (!guest.isClosed) guest.doubt();
  }
}

function idOf({ scriptId, url }: { scriptId: string; url: string }): string {
  return `${scriptId} ${url}`;
}

async function answerOf<Result>(reply: Promise<Result>): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ANSWER_MS);
  });
  return Promise.race([reply, silence]).finally(() => clearTimeout(timer));
}
