const MAX_MEGABYTES = 2;

export const TOO_LARGE = `a source file of over ${MAX_MEGABYTES} MB`;

/** A syntax tree takes many times the memory of its text, so a bundle or generated file is judged whole instead. */
export function isTooLargeToParse(source: string): boolean {
  return source.length > MAX_MEGABYTES * 1024 * 1024;
}
