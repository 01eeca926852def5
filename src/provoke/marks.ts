import type { Attempt } from '../contract/tests.js';

/** The tag of a test that is never provoked. */
export const OPT_OUT = '@no-provoke';

/** The type of an annotation that names the cause which reached a test. */
export const PROVOKED = 'provoked with';

/** The type of an annotation that names a request which the test did not wait for. */
export const HELD = 'held by pwlabs';

/** The type of an annotation that says why a cause could not do all its work. */
export const SKIPPED = 'not provoked';

/** The descriptions of an attempt's annotations of one type. */
export function marksOf({ annotations }: Attempt, mark: string): string[] {
  return annotations.flatMap(({ type, description }) => (type === mark && description) || []);
}
