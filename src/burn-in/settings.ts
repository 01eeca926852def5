import { existsSync } from 'node:fs';
import path from 'node:path';
import { CAUSES, type Cause, parseCause } from '../contract/provocation.js';
import type { Project } from '../contract/run.js';
import type { Patterns } from '../selection/patterns.js';
import type { SelectionSettings } from '../selection/settings.js';
import { PwlabsError } from '../shared/errors.js';
import { type BurnInConfig, DOCUMENTATION, SHARE_FORM, TIME_FORM, timeIn } from './schema.js';

const STAND_ALONE_PLACES = [
  'config/.burn-in.config.ts',
  '.burn-in.config.ts',
  'burn-in.config.ts',
  'playwright/.burn-in.config.ts',
];

/** These also upset sound tests. */
const ONLY_IF_LISTED: Cause[] = ['clock', 'random'];

export interface Shard {
  current: number;
  total: number;
}

/** The options of `pwlabs burn-in` that override a config, as they were typed. */
export interface Flags {
  /** Selects by the test filters alone, with no diff. */
  all?: boolean;
  baseBranch?: string;
  percentage?: string;
  repeatEach?: string;
  retries?: string;
  shard?: string;
  /** With a value, causes with commas between them. */
  provoke?: boolean | string;
  failOnFragile?: boolean;
  budget?: string;
  dryRun?: boolean;
}

export interface Settings extends SelectionSettings {
  baseBranch: string | undefined;
  percentage: number;
  repeatEach: number;
  retries: number;
  /** Empty where nothing is provoked. */
  causes: Cause[];
  failOnFragile: boolean;
  /** In milliseconds. */
  budget: number | undefined;
  shard: Shard | undefined;
  /** Each selected spec's reasons are printed. */
  explains: boolean;
}

/** The stand-alone config that was given, or else one in a usual place. */
export function standAloneFile(given: string | undefined): string | undefined {
  const found = given ?? STAND_ALONE_PLACES.find((place) => existsSync(place));
  return found && path.resolve(found);
}

/** Flags win over a stand-alone config, whose globs are relative to the working folder, and that over pwlabs' own. */
export function settingsOf(
  { config: { burnIn }, dir }: Project,
  alone: BurnInConfig,
  flags: Flags,
  command: 'burn-in' | 'test' = 'burn-in',
): Settings {
  const fromHere = (globs: string[] | undefined): Patterns | undefined => globs && { globs, dir: process.cwd() };
  const skip =
    fromHere(alone.skipBurnInPatterns) ?? (burnIn.skipBurnInPatterns && { globs: burnIn.skipBurnInPatterns, dir });
  return {
    baseBranch: flags.baseBranch || burnIn.baseBranch,
    skip: skip ?? { globs: [], dir },
    skipUnlessTied: { globs: skip ? [] : DOCUMENTATION, dir },
    only: fromHere(alone.testPatterns),
    triggers: Object.entries(burnIn.triggers).map(([glob, globs]) => ({
      changed: { globs: [glob], dir },
      specs: { globs, dir },
    })),
    percentage: parseShare(flags.percentage) ?? alone.burnInTestPercentage ?? burnIn.burnInTestPercentage,
    repeatEach: parseCount('--repeat-each', flags.repeatEach, 1) ?? alone.burnIn?.repeatEach ?? burnIn.repeatEach,
    retries: parseCount('--retries', flags.retries, 0) ?? alone.burnIn?.retries ?? burnIn.retries,
    causes: causesOf(flags, burnIn.provoke),
    failOnFragile: flags.failOnFragile ?? burnIn.failOnFragile,
    budget: parseBudget(flags.budget ?? burnIn.budget),
    // A burn-in repeats and provokes, which would take too long for the whole suite.
    untraced: burnIn.untraced ?? (command === 'burn-in' ? 'warn' : 'all'),
    precision: burnIn.precision,
    shard: parseShard('--shard', flags.shard) ?? parseShard('PW_SHARD', process.env.PW_SHARD),
    explains: Boolean(flags.dryRun || alone.debug),
  };
}

/** A bare `--provoke` keeps the config's list. `--fail-on-fragile` could never fail without it, and so implies it. */
function causesOf({ provoke, failOnFragile }: Flags, configured: boolean | Cause[]): Cause[] {
  const listed =
    typeof provoke === 'string' ? provoke.split(',').map((name) => parseCause('--provoke', name)) : configured;
  if (!(provoke ?? (failOnFragile || configured))) return [];
  return CAUSES.filter((cause) => (Array.isArray(listed) ? listed.includes(cause) : !ONLY_IF_LISTED.includes(cause)));
}

function parseShard(source: string, text: string | undefined): Shard | undefined {
  if (!text) return undefined;
  const [current = 0, total = 0] = /^(\d{1,5})\/(\d{1,5})$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (current >= 1 && current <= total) return { current, total };
  throw new PwlabsError(`${source} must be a shard and their number (got "${text}").`, {
    cure: 'Write 2/4 for the second of four.',
  });
}

function parseShare(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (Number(text) > 0 && Number(text) <= 1) return Number(text);
  throw new PwlabsError(`--percentage ${SHARE_FORM} (got "${text}").`);
}

function parseBudget(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const ms = timeIn(text);
  if (ms) return ms;
  throw new PwlabsError(`--budget ${TIME_FORM} (got "${text}").`);
}

function parseCount(flag: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  throw new PwlabsError(`${flag} must be a whole number, ${least} or more (got "${text}").`);
}
