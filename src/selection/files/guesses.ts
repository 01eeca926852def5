// Decides which files a guess stands for. A build script's `src/*` stands for `src/schema.sql` and not for
// `src/cart.ts`, which is app code: the profile ties it to tests, or else it is untraced.

import {
  APP_CODE,
  type Dependency,
  FILE,
  GUESSED,
  type Guess,
  type Guesser,
  SCRIPT,
  type Sources,
  TEXT,
} from '../../graph/link/graph.js';
import { isCode } from './app-code.js';
import type { NamedFiles } from './named.js';

type Project = Pick<Sources, 'editOf' | 'isChanged'> & Pick<NamedFiles, 'dependenciesOn'>;

export type Guesses = Pick<Sources, 'guessedBy' | 'isRecorded'>;

export interface GuessOptions {
  /** The recording, where it sees what the guessing code reads. */
  recording?: { replacesGuesses(file: string): boolean } | undefined;
  /** All of the code counts as a script, as that of a global setup or a web server does. */
  isScript?: boolean;
}

export function guessesOf(project: Project, { recording, isScript }: GuessOptions = {}): Guesses {
  // A recording cannot show who reads the comments of a file.
  const isRecorded = (file: string): boolean => !!recording?.replacesGuesses(file) && !!project.editOf(file);

  function guessedBy({ kind, files, appCode, isUnique, isWide }: Guess, guesser: Guesser): Dependency[] {
    const byScript = isScript || guesser === 'script';
    // A script that is run synchronously is not recorded.
    const isWanted = (file: string): boolean => kind === 'name' || guesser === 'script' || !isRecorded(file);

    function dependenciesOn(file: string): Dependency[] {
      if (isUnique) return project.dependenciesOn(file);
      if (kind === 'import') return [{ file, key: guesser === 'script' ? SCRIPT : FILE }];
      const text = project.isChanged(file) ? [{ file, key: TEXT }] : [];
      if (byScript) return isCode(file) ? [] : text;
      return [...text, { file, key: GUESSED }];
    }

    // Many tests share a module, so its guess at a whole app would select them all.
    const takesAppCode = !byScript && (guesser === 'test' || !isWide || kind === 'import');
    return [
      ...files.filter(isWanted).flatMap(dependenciesOn),
      ...(takesAppCode ? appCode : [])
        .filter(isWanted)
        .map((file) => ({ file, key: kind === 'import' || project.editOf(file) ? APP_CODE : TEXT })),
    ];
  }

  return { guessedBy, isRecorded };
}
