import type { BrowserContext, PlaywrightTestConfig } from '@playwright/test';
import type { Disturbance } from './disturbance.js';

/** At UTC+14, a day begins ten hours into the day before in UTC. */
const FAR_ZONE = 'Pacific/Kiritimati';

interface Shift {
  /** The day on the machine that runs the test. */
  day: [year: number, month: number, date: number];
  /** What the page's clock shows at `since`: minutes from the midnight that ends the day after. */
  minutes: number;
  since: number;
}

/** Puts the page in a far time zone, unless the config or the test names one. */
export function withFarZone(config: PlaywrightTestConfig): PlaywrightTestConfig {
  return { ...config, use: { timezoneId: FAR_ZONE, ...config.use } };
}

/** The page loads shortly before a midnight that passes with the test's first action, on another day than the test's. */
export function clock(): Disturbance {
  const contexts = new Set<BrowserContext>();
  async function shift(context: BrowserContext, minutes: number): Promise<void> {
    const now = new Date();
    const to: Shift = { day: [now.getFullYear(), now.getMonth(), now.getDate()], minutes, since: now.getTime() };
    await context.addInitScript(shiftDate, to);
    const frames = context.pages().flatMap((page) => page.frames());
    await Promise.allSettled(frames.map((frame) => frame.evaluate(shiftDate, to)));
  }
  return {
    async onContext(context) {
      contexts.add(context);
      context.once('close', () => contexts.delete(context));
      await shift(context, -5);
    },
    onTest() {
      let midnight: Promise<unknown> | undefined;
      return {
        async intercept({ kind }, send) {
          if (kind === 'action' || kind === 'key') {
            midnight ??= Promise.allSettled([...contexts].map((context) => shift(context, 0)));
            await midnight;
          }
          return send();
        },
      };
    },
  };
}

/** Runs in the page. A fake clock that is installed later takes the place of this one. */
function shiftDate({ day: [year, month, date], minutes, since }: Shift): void {
  const key = Symbol.for('pwlabs.clock');
  const known: { offset: number; RealDate: DateConstructor } | undefined = Reflect.get(window, key);
  const state = known ?? { offset: 0, RealDate: Date };
  const { RealDate } = state;
  state.offset = new RealDate(year, month, date + 2, 0, minutes).getTime() - since;
  if (known) return;
  Reflect.set(window, key, state);
  const now = (): number => RealDate.now() + state.offset;
  window.Date = new Proxy(RealDate, {
    apply: () => String(new RealDate(now())),
    construct: (target, args, subclass) => Reflect.construct(target, args.length > 0 ? args : [now()], subclass),
    get: (target, name) => (name === 'now' ? now : Reflect.get(target, name)),
  });
}
