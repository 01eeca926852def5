import * as z from 'zod';
import { CAUSES } from '../contract/provocation.js';
import { pathSchema } from '../shared/schemas.js';

export const DOCUMENTATION = [
  '**/*.md',
  '**/*.rst',
  '**/*.adoc',
  '**/{LICENSE,LICENCE,NOTICE,README,CHANGELOG}{,.txt}',
];

export const SHARE_FORM = 'must be above 0 and at most 1: write 0.3 for 30%, and 1 for all';

export const TIME_FORM = 'must be a time with its unit, such as 40s, 10m, 1h or 1m30s';
const TIME = /^(?=.*[1-9])(?:(\d+(?:\.\d+)?)h)?(?:(\d+(?:\.\d+)?)m)?(?:(\d+(?:\.\d+)?)s)?$/;

/** In milliseconds; undefined for a text of any other form. */
export function timeIn(text: string): number | undefined {
  const [whole, hours = 0, minutes = 0, seconds = 0] = TIME.exec(text) ?? [];
  return whole ? ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 : undefined;
}

const share = z.number(SHARE_FORM).gt(0, SHARE_FORM).max(1, SHARE_FORM);
const repeatEach = z.int().min(1, 'must be 1 or more');
const retries = z.int().min(0, 'must be 0 or more');

export const burnInSchema = z
  .strictObject({
    baseBranch: z
      .string()
      .min(1)
      .optional()
      .describe("The revision to compare with. By default the CI's target branch, origin/HEAD, main or master."),
    skipBurnInPatterns: z
      .array(pathSchema)
      .optional()
      .describe(
        'Changed files that select nothing. A later pattern that starts with ! takes files back. Default: documentation and licences that no test reads.',
      ),
    burnInTestPercentage: share
      .default(1)
      .describe('The share of the affected spec files to run, above 0 and up to 1.'),
    repeatEach: repeatEach.default(3).describe('How many times each selected test runs.'),
    retries: retries.default(0).describe('Retries of a failed run. A pass on retry is flaky, but tolerated.'),
    provoke: z
      .union(
        [z.boolean(), z.array(z.enum(CAUSES))],
        `must be true, false, or a list of these causes: ${CAUSES.join(', ')}`,
      )
      .default(false)
      .describe(
        'Upsets the timing and order of the tests that passed, to find the fragile. true is every cause but clock and random.',
      ),
    failOnFragile: z.boolean().default(false).describe('A fragile test fails the burn-in, and is not just a warning.'),
    budget: z
      .string(TIME_FORM)
      .regex(TIME, TIME_FORM)
      .optional()
      .describe('The time that a burn-in may take, such as 10m. First runs come before repeats and provoked runs.'),
    triggers: z
      .record(z.string().min(1), z.array(pathSchema))
      .default({})
      .describe('Ties that no import shows: a glob of changed files, to the globs of the specs that they affect.'),
    untraced: z
      .enum(['warn', 'all', 'fail'])
      .optional()
      .describe(
        'What a changed file that is tied to no spec does: warn, select every spec, or fail the run. Default: "warn" for burn-in, and "all" for test --affected.',
      ),
    precision: z
      .enum(['test', 'file'])
      .default('test')
      .describe('"test" follows the exports and fixtures that each test uses; "file" follows whole imported files.'),
  })
  .describe('Which tests `pwlabs burn-in` selects, and how often it runs them.');

/** A stand-alone `.burn-in.config.ts`. */
export const standAloneSchema = z.strictObject({
  skipBurnInPatterns: z.array(pathSchema).optional(),
  testPatterns: z.array(pathSchema).optional(),
  burnInTestPercentage: share.optional(),
  burnIn: z.strictObject({ repeatEach: repeatEach.optional(), retries: retries.optional() }).optional(),
  debug: z.boolean().optional(),
});

/** The shape of a stand-alone `.burn-in.config.ts`. */
export interface BurnInConfig {
  /** Changed files that select nothing. */
  skipBurnInPatterns?: string[];
  /** Limits burn-in to those of Playwright's specs that match. */
  testPatterns?: string[];
  /** The share of the affected spec files to run: 0.3 is 30%. */
  burnInTestPercentage?: number;
  burnIn?: { repeatEach?: number; retries?: number };
  /** Prints each selected spec's reasons, as `--dry-run` does. */
  debug?: boolean;
}

declare module '../contract/run.js' {
  interface Config {
    burnIn: z.output<typeof burnInSchema>;
  }
}
