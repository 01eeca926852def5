import { isUtf8 } from 'node:buffer';
import * as z from 'zod';
import { keyOf } from '../../contract/tests.js';
import { PwlabsError } from '../../shared/errors.js';
import { formatKeys, valueAt } from '../../shared/values.js';
import { isSet } from './index-set.js';

export const VERSION = 2;
const MAX_SHARDS = 10_000;

const commitSchema = z
  .string()
  .regex(/^[\da-f]{7,64}$/)
  .nullable();

const entrySchema = z.object({
  spec: z.string(),
  title: z.array(z.string()),
  project: z.string(),
  ms: z.number().nonnegative(),
  /** The files whose top level ran, and those of them in which a function ran. See index-set.ts. */
  loaded: z.string().optional(),
  ran: z.string().optional(),
  /** The functions that ran. See calls.ts. A record without it is by file, as all are in version 1. */
  calls: z.string().optional(),
  /** The code of a web server was recorded too. */
  server: z.literal(true).optional(),
  /** The files that were fetched and read were recorded too, and are among `loaded`. */
  reads: z.literal(true).optional(),
  /** Only where the test was recorded at another commit than the profile's. */
  commit: commitSchema.optional(),
  /** Only in a part. */
  status: z.enum(['failed', 'unfinished']).optional(),
});

const profileSchema = z.object({
  version: z.literal([1, VERSION]),
  commit: commitSchema,
  recordedAt: z.iso.datetime(),
  /** Only in a part: which shard it is, and whether it saw every test of the specs that it ran. */
  part: z
    .object({ current: z.int().positive(), total: z.int().positive().max(MAX_SHARDS), unfiltered: z.boolean() })
    .optional(),
  files: z.array(z.string()),
  /** For each of `files`, the names of all its functions. */
  functions: z.array(z.array(z.string())).optional(),
  tests: z.array(entrySchema),
});

export type Entry = z.output<typeof entrySchema>;

/** The profile, or a part: what one run adds to it. */
export type Profile = z.output<typeof profileSchema>;

/** Checks what a file held. `name` and `cure` are for the error. */
export function validateProfile(data: unknown, name: string, cure: string): Profile {
  const version = valueAt(data, ['version']);
  if (typeof version === 'number' && version > VERSION) {
    throw new PwlabsError(
      `${name} has format version ${version}, newer than the ${VERSION} that this pwlabs reads. It was left as it is.`,
      { cure: 'Upgrade pwlabs: npm install --save-dev pwlabs@latest' },
    );
  }
  const { data: profile, error } = profileSchema.safeParse(data);
  if (!profile)
    throw damaged(name, cure, `${formatKeys(error.issues[0]?.path ?? []) || 'its content'} is missing or wrong`);
  const { files, functions, tests } = profile;
  if (functions && functions.length !== files.length) throw damaged(name, cure, 'functions does not match files');
  const total = functions?.reduce((sum, names) => sum + names.length, 0) ?? 0;
  const wrong = tests.findIndex(({ calls = '' }) => !isSet(calls, total));
  if (wrong >= 0) throw damaged(name, cure, `tests[${wrong}] names functions that are not listed`);
  const bad = tests.findIndex(({ loaded = '', ran = '' }) => !isSet(loaded, files.length) || !isSet(ran, files.length));
  if (bad >= 0) throw damaged(name, cure, `tests[${bad}] names files that are not listed`);
  return profile;
}

export function damaged(name: string, cure: string, problem: string): PwlabsError {
  return new PwlabsError(`${name} is damaged, and was left as it is: ${problem}.`, { cure });
}

/**
 * Parses what `formatProfile` wrote a test at a time, which takes half the memory of parsing it as one text.
 * Throws for any other layout.
 */
export function parseByLine(bytes: Buffer): unknown {
  const [opening, closing] = [bytes.indexOf('\n"tests":['), bytes.lastIndexOf('\n]}')];
  if (opening < 0 || closing < opening || !isUtf8(bytes)) throw new Error('not the layout that pwlabs writes');
  let start = bytes.indexOf('\n', opening + 1);
  const rest = JSON.parse(bytes.toString('utf8', 0, start) + bytes.toString('utf8', closing));
  while (start < closing) {
    const end = bytes.indexOf('\n', start + 1);
    rest.tests.push(JSON.parse(bytes.toString('utf8', start, end).trimEnd().replace(/,$/, '')));
    start = end;
  }
  return rest;
}

/** One file and one test a line, so that a diff can be read. */
export function formatProfile({ files, functions, tests, ...head }: Profile): string {
  const lines = (items: readonly unknown[]): string => `[${items.map((item) => `\n${JSON.stringify(item)}`)}\n]`;
  const named = functions ? `\n"functions":${lines(functions)},` : '';
  return `${JSON.stringify(head).slice(0, -1)},\n"files":${lines(files)},${named}\n"tests":${lines(tests)}}\n`;
}

export function commitOf(entry: Entry, profile: Profile): string | null {
  return entry.commit === undefined ? profile.commit : entry.commit;
}

/** The key of a recorded test. Its spec is relative to the folder that holds `.pwlabs`, so it is the same on every machine. */
export function keyOfEntry({ spec, title, project }: Pick<Entry, 'spec' | 'title' | 'project'>): string {
  return keyOf({ file: spec, project, titlePath: title });
}
