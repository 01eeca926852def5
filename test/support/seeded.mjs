/** Gives a function like `Math.random`, in a sequence that the seed fixes. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Gives a function that picks a whole number below its argument, in a sequence that the seed fixes. */
export function seeded(seed) {
  const random = seededRandom(seed);
  return (below) => Math.floor(random() * below);
}
