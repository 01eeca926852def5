import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { writeFileAtomic } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import { readText } from '../../shared/system/read-text.js';
import { warn } from '../../shared/terminal.js';
import { damaged, formatProfile, type Profile, parseByLine, validateProfile } from './format.js';

const MAX_MEGABYTES = 100;
const MAX_BYTES = MAX_MEGABYTES * 2 ** 20;
const PART_NAME = /^profile\.part-\d+-of-\d+\.json$/;

export function profileFile(dir: string): string {
  return path.join(dir, '.pwlabs', 'profile.json');
}

export function partFile(dir: string, { current, total }: { current: number; total: number }): string {
  return path.join(dir, '.pwlabs', `profile.part-${current}-of-${total}.json`);
}

export function isPartFile(file: string): boolean {
  return PART_NAME.test(path.basename(file));
}

/** The profile of the project in `dir`; undefined where none was recorded. */
export function readProfile(dir: string): Profile | undefined {
  const file = profileFile(dir);
  if (!existsSync(file)) return undefined;
  return read(file, 'Restore it, or delete it and record it again with `pwlabs test --record`.');
}

export function readPart(file: string): Profile {
  return read(file, 'Give the files that `pwlabs test --record --shard` wrote, or record that shard again.');
}

export function writeProfile(file: string, profile: Profile): void {
  let text = formatProfile(profile);
  if (Buffer.byteLength(text) > MAX_BYTES && profile.functions) {
    warn(`by function, ${displayPath(file)} would be over ${MAX_MEGABYTES} MB, so it is kept by file.`);
    text = formatProfile({
      ...profile,
      functions: undefined,
      tests: profile.tests.map(({ calls, ...entry }) => entry),
    });
  }
  try {
    if (Buffer.byteLength(text) > MAX_BYTES) throw new Error(`it would be over ${MAX_MEGABYTES} MB`);
    writeFileAtomic(file, text);
  } catch (error) {
    throw new PwlabsError(`cannot write ${displayPath(file)}: ${messageOf(error)}`, {
      cure: 'What was there is unchanged. Mend the cause, and record again.',
    });
  }
}

function read(file: string, cure: string): Profile {
  return validateProfile(readOwnLayout(file) ?? readAnyLayout(file, cure), displayPath(file), cure);
}

function readOwnLayout(file: string): unknown {
  try {
    const stats = statSync(file);
    return stats.isFile() && stats.size <= MAX_BYTES ? parseByLine(readFileSync(file)) : undefined;
  } catch {
    return undefined;
  }
}

/** For a file that a formatter has been over, and to say what is wrong with one that cannot be read. */
function readAnyLayout(file: string, cure: string): unknown {
  const text = readText(file, MAX_MEGABYTES);
  try {
    return JSON.parse(text);
  } catch (error) {
    const problem = /^<{7} /m.test(text) ? 'it holds a merge conflict' : `it is not JSON (${messageOf(error)})`;
    throw damaged(displayPath(file), cure, problem);
  }
}
