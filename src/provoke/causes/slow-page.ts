import { type Disturbance, REMOTE, type Tools } from './disturbance.js';

const SLOWING = {
  binding: '__pwlabsSlowed',
  /** A shorter timer only yields, and a longer one is no race that a busy machine decides. */
  timers: { fromMs: 10, toMs: 500, factor: 5 },
  animations: { toMs: 1000, factor: 10 },
};

/** The page's short timers and animations take longer. The timeouts are slowed as much, but a sleep is not. */
export function slowPage({ deadlines }: Tools): Disturbance {
  return {
    limit: ({ isRemote }) => (isRemote ? REMOTE : undefined),
    async onContext(context) {
      await context.exposeFunction(SLOWING.binding, deadlines.slowFor);
      await context.addInitScript(slowDown, SLOWING);
    },
    onTest: () => ({ intercept: ({ kind }, send) => (kind === 'sleep' ? deadlines.runDuring(send()) : send()) }),
  };
}

/** Runs in the page, before its scripts. */
function slowDown({ binding, timers, animations }: typeof SLOWING): void {
  const page: Window = window;
  const { setTimeout, setInterval, clearTimeout, Date: RealDate } = window;
  const now = performance.now.bind(performance);

  const reportedUntil = new Map<number, number>();
  function report(ms: number, factor: number): void {
    if (now() + ms <= (reportedUntil.get(factor) ?? 0)) return;
    // With a margin, so that a busy page reports seldom.
    reportedUntil.set(factor, now() + ms + 50);
    Reflect.get(page, binding)?.(ms + 50, factor).catch(() => {});
  }

  /** A fake clock keeps its own time, by real timers. */
  const isLetBe = (handler: TimerHandler, ms: number): handler is string =>
    typeof handler !== 'function' || !(ms >= timers.fromMs) || Date !== RealDate;
  function stretched(ms: number): number {
    if (ms > timers.toMs) return ms;
    report(ms * timers.factor, timers.factor);
    return ms * timers.factor;
  }

  const pending = new Map<number | Animation | undefined, { due: number; at: number; id?: number }>();
  page.setTimeout = (handler, delay, ...args) => {
    const ms = Number(delay);
    if (isLetBe(handler, ms)) return setTimeout(handler, delay, ...args);
    const wait = stretched(ms);
    const id = setTimeout(fire, wait);
    const timer = { due: now() + ms, at: now() + wait, id };
    pending.set(id, timer);
    // All keeps its order: no slow machine hides a toast before it has shown it, or slid it in.
    function fire(): void {
      const ahead = [...pending.values()].filter(({ due }) => due < timer.due);
      // What is left of its own time, once the last of those is over.
      const wait = Math.max(...ahead.map(({ due, at }) => at + timer.due - due)) - now();
      if (wait > 0) {
        report(wait, timers.factor);
        Object.assign(timer, { at: now() + wait + 1, id: setTimeout(fire, wait + 1) });
        return;
      }
      pending.delete(id);
      Reflect.apply(handler as () => void, page, args);
    }
    return id;
  };
  page.setInterval = (handler, delay, ...args) => {
    const ms = Number(delay);
    if (isLetBe(handler, ms)) return setInterval(handler, delay, ...args);
    return setInterval(() => {
      stretched(ms);
      Reflect.apply(handler, page, args);
    }, stretched(ms));
  };
  page.clearTimeout = (id) => {
    clearTimeout(pending.get(id)?.id ?? id);
    pending.delete(id);
  };
  page.clearInterval = page.clearTimeout;

  const slowed = new WeakSet<Animation>();
  function slow(animation: Animation): Animation {
    const ms = Number(animation.effect?.getComputedTiming().endTime);
    if (slowed.has(animation) || !(ms <= animations.toMs)) return animation;
    slowed.add(animation);
    animation.playbackRate /= animations.factor;
    report(ms * animations.factor, animations.factor);
    pending.set(animation, { due: now() + ms, at: now() + ms * animations.factor });
    setTimeout(() => pending.delete(animation), ms * animations.factor);
    return animation;
  }
  function watch<Root extends Document | ShadowRoot>(root: Root): Root {
    for (const event of ['transitionrun', 'animationstart']) {
      root.addEventListener(event, () => root.getAnimations().map(slow), true);
    }
    return root;
  }
  watch(document);
  const { animate, attachShadow } = Element.prototype;
  Element.prototype.animate = function (...args) {
    return slow(animate.apply(this, args));
  };
  Element.prototype.attachShadow = function (options) {
    return watch(attachShadow.call(this, options));
  };
}
