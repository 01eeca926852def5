import type { Disturbance } from './disturbance.js';

/** `Math.random` gives nearly the same number each time, in the page and in the test: short ids collide, long ones do not. */
export function random(): Disturbance {
  return {
    onContext: async (context) => void (await context.addInitScript(cluster)),
    onTest() {
      const { random: real } = Math;
      cluster();
      return { end: () => void Object.assign(Math, { random: real }) };
    },
  };
}

/** Also runs in the page. It wears off, so that a loop which draws until it has something new comes to an end. */
function cluster(): void {
  const { random: real } = Math;
  let left = 1000;
  Math.random = () => (left-- > 0 ? 0.42 + real() / 100_000 : real());
}
