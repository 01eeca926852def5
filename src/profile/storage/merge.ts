import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../contract/run.js';
import { PwlabsError } from '../../shared/errors.js';
import { say, warn } from '../../shared/terminal.js';
import { count } from '../../shared/text.js';
import { saveToProfile } from './save.js';
import { isPartFile, profileFile, readPart } from './store.js';
import { missingShards } from './update.js';

/** Joins the shards' part files, or those below the given folders, into the project's profile. */
export function mergeParts({ dir }: Project, targets: readonly string[]): void {
  const files = new Set(targets.flatMap((target) => partsAt(path.resolve(target))));
  // `.pwlabs/*.json` names the profile too, and that is the base already.
  files.delete(profileFile(dir));
  const [first, ...others] = [...files].map(readPart);
  if (!first) {
    throw new PwlabsError(`there is no part file in ${targets.join(', ')}.`, {
      cure: '`pwlabs test --record --shard=1/4` writes .pwlabs/profile.part-1-of-4.json. Give such files, or their folder.',
    });
  }
  say(`merged ${count(files.size, 'part')} into ${saveToProfile(dir, [first, ...others])}.`);
  const missing = missingShards([first, ...others]);
  if (missing.length > 0) warn(`no part was given for shard ${missing.join(', ')}, whose tests were not updated.`);
}

function partsAt(target: string): string[] {
  if (!statSync(target, { throwIfNoEntry: false })?.isDirectory()) return [target];
  return readdirSync(target, { recursive: true, encoding: 'utf8' })
    .filter(isPartFile)
    .map((file) => path.join(target, file));
}
