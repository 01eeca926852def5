const BRAND = Symbol.for('pwlabs.error');

export interface ErrorParts {
  /** Evidence, one line each: log lines, what was tried. */
  details?: readonly string[];
  /** What the user can do about it. */
  cure?: string;
  cause?: unknown;
}

/** A fault that the user can mend. The CLI prints it without a stack trace and exits 2. */
export class PwlabsError extends Error {
  override name = 'PwlabsError';
  declare readonly cure: string | undefined;

  constructor(what: string, { details = [], cure, cause }: ErrorParts = {}) {
    const below = [...details, ...(cure ? [cure] : [])].flatMap((text) => text.split('\n'));
    super([what, ...below.map((line) => `  ${line}`)].join('\n'), cause === undefined ? undefined : { cause });
    Object.defineProperties(this, { [BRAND]: { value: true }, cure: { value: cure } });
  }
}

/** Unlike `instanceof`, holds across the CLI's bundle and the library, which each have a copy of the class. */
export function isPwlabsError(error: unknown): error is PwlabsError {
  return error instanceof Error && BRAND in error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for an error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
