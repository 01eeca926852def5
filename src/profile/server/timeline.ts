import { existsSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { memoize } from '../../shared/memoize.js';
import { now, periods } from '../coverage/journal.js';
import { addressOf, channelsDir, LISTENS } from './channel.js';

/** A process that is busy, or waits for a child, does not answer. Its counts then cover more tests, and never fewer. */
const ANSWER_MS = 2000;

interface Test {
  testId: string;
  /** Its spec and describe blocks. No `beforeAll` or `afterAll` runs between two tests that have the same. */
  group: string;
}

/** Cuts a worker's time into tests and the gaps between them, and has the servers take their counts at each cut. */
export class Timeline {
  private from: number | undefined;
  private running: Test | undefined;
  private last: Test | undefined;

  constructor(private readonly scratchDir: string) {}

  /** Ends the present period, and begins that of a test, or else a gap. */
  async turn(next?: Test): Promise<void> {
    const { from, running, last, scratchDir } = this;
    if (from !== undefined) {
      const testIds = (running ? [running] : [last, next]).flatMap((test) => test?.testId ?? []);
      const hasHooks = !running && last?.group !== next?.group;
      periods.write(scratchDir, {
        worker: process.pid,
        from,
        to: now(),
        testIds,
        isTest: running !== undefined,
        hasHooks,
      });
    }
    const names = existsSync(channelsDir(scratchDir)) ? readdirSync(channelsDir(scratchDir)) : [];
    const ids = names.filter((name) => name.endsWith(LISTENS)).map((name) => path.basename(name, LISTENS));
    await Promise.all(ids.map((id) => this.channelTo(id)()));
    [this.from, this.running, this.last] = [now(), next, running ?? last];
  }

  /** Gives the function that asks one process for its counts. One that owes an answer, or is gone, is not asked. */
  private readonly channelTo = memoize((id) => {
    let answered: (() => void) | undefined;
    const settle = (): void => {
      answered?.();
      answered = undefined;
    };
    const socket = connect(addressOf(this.scratchDir, id)).unref();
    socket.on('data', settle).on('close', settle).on('error', settle);
    return async (): Promise<void> => {
      if (answered || socket.destroyed) return;
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        answered = resolve;
        timer = setTimeout(resolve, ANSWER_MS);
        socket.write('.');
      });
      clearTimeout(timer);
    };
  });
}
