import type { Patterns } from './patterns.js';

/** The settings that decide which specs a diff selects. */
export interface SelectionSettings {
  skip: Patterns;
  /** Files that match are skipped only where nothing ties them to a spec. */
  skipUnlessTied: Patterns;
  /** Where given, the only specs that may be selected. */
  only: Patterns | undefined;
  triggers: { changed: Patterns; specs: Patterns }[];
  untraced: 'warn' | 'all' | 'fail';
  precision: 'test' | 'file';
}
