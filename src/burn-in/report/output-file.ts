import { statSync } from 'node:fs';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { remove, writeFileAtomic } from '../../shared/system/files.js';

/** Writes the file that an option names. */
export function writeOutput(option: string, file: string, content: string): void {
  explained(option, file, () => writeFileAtomic(file, content));
}

/** Throws what `writeOutput` would, and leaves an existing file as it is. */
export function checkOutput(option: string, file: string): void {
  explained(option, file, () => {
    const probe = `${file}.${process.pid}`;
    writeFileAtomic(probe, '');
    remove(probe);
  });
}

function explained(option: string, file: string, write: () => void): void {
  try {
    if (!file) throw new Error('it has no name');
    if (/[\\/]$/.test(file) || statSync(file, { throwIfNoEntry: false })?.isDirectory())
      throw new Error('it is a folder');
    write();
  } catch (error) {
    throw new PwlabsError(`cannot write ${option} "${file}": ${messageOf(error)}`, {
      cure: 'Name a file in a folder that can be written to.',
    });
  }
}
