import type * as z from 'zod';
import { PwlabsError } from '../shared/errors.js';
import { displayPath } from '../shared/system/paths.js';
import { count } from '../shared/text.js';
import { formatKeys, type Keys, mapLeaves } from '../shared/values.js';
import { describeIssue, flattenIssues } from './problems.js';

export interface Origin {
  file: string;
  /** The strings that read the environment; a message shows their source, never their value. */
  filled?: readonly { keys: Keys; source: string }[];
  /** Problems found before validation, to be listed with the rest. */
  problems?: readonly { keys: Keys; text: string }[];
}

/** Checks a config against its schema. The error lists every problem, with its key path and value. */
export function validate<T>(schema: z.ZodType<T>, written: unknown, { file, filled = [], problems = [] }: Origin): T {
  const sources = new Map(filled.map(({ keys, source }) => [formatKeys(keys), source]));
  let value = written;
  let result = schema.safeParse(value);
  if (!result.success) {
    value = withSpelledValues(value, flattenIssues(result.error.issues));
    result = schema.safeParse(value);
  }
  if (result.success && problems.length === 0) return result.data;

  const known = new Set(problems.map(({ keys }) => formatKeys(keys)));
  const lines = [
    ...problems.map(({ keys, text }) => `${formatKeys(keys)}: ${text}`),
    ...flattenIssues(result.error?.issues ?? [])
      .filter((issue) => !known.has(formatKeys(issue.path)))
      .flatMap((issue) => describeIssue(issue, { schema, value, sources })),
  ];
  throw new PwlabsError(`${displayPath(file)} has ${count(lines.length, 'problem')}:`, {
    details: lines,
    cure: 'Every key is described in node_modules/pwlabs/docs/config.md.',
  });
}

/**
 * A variable gives only text, as quotes in YAML do, so "5432" and "true" count as what they spell where text is not
 * accepted.
 */
function withSpelledValues(tree: unknown, issues: readonly z.core.$ZodIssue[]): unknown {
  const refused = new Set(issues.map((issue) => formatKeys(issue.path)));
  return mapLeaves(tree, (leaf, keys) => {
    if (typeof leaf !== 'string' || !refused.has(formatKeys(keys))) return leaf;
    const text = leaf.trim().toLowerCase();
    if (/^-?(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text);
    return text === 'true' || text === 'false' ? text === 'true' : leaf;
  });
}
