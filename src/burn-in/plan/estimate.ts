import type { Arguments } from '../../contract/run.js';
import { hasOption, optionValue } from '../../playwright/launch/arguments.js';
import { workerCount } from '../../playwright/layout/layout.js';
import { titlesMatch } from '../../playwright/layout/narrow-config.js';
import { count, formatDuration } from '../../shared/text.js';
import { type PlannedSpec, type Selected, timingsOf } from './plan.js';

/** A provoked run waits on purpose, and takes about this many plain ones. */
const PROVOKED_COST = 2;

/**
 * Says how long the plain repeats should take. A test that the profile lacks is taken to be like those that it has.
 * Provoking is estimated later, once the run has measured its start-up. A dry run cannot, and guesses.
 */
export function forecast(
  specs: readonly PlannedSpec[],
  { settings: { repeatEach, causes, budget }, layout, recording }: Selected,
  args: Arguments,
  isDryRun = false,
): string {
  const workers = workerCount(optionValue(args, '--workers') ?? layout.workers);
  const fullyParallel = layout.fullyParallel || hasOption(args, '--fully-parallel');
  const jobs = specs.flatMap((spec) => {
    const timings = timingsOf(spec, recording);
    const isNew = (titles: string[]): boolean => !timings.some(({ titlePath }) => titlesMatch(titles, titlePath));
    const times = [...timings.map(({ ms }) => ms), ...spec.tests.filter(isNew).map(() => recording?.usualMs ?? 0)];
    const all = times.length > 0 ? times : [recording?.usualMs ?? 0];
    return fullyParallel ? all.map((ms) => [ms]) : [all];
  });
  const lengths = jobs.map((times) => times.reduce((sum, ms) => sum + ms, 0));
  const [total, longest] = [lengths.reduce((sum, ms) => sum + ms, 0), lengths.reduce((a, b) => Math.max(a, b), 0)];
  const timeFor = (rounds: number): number => Math.max(longest, (rounds * total) / workers);

  const work = `${count(repeatEach, 'run')} of ${count(jobs.flat().length, 'test')} on ${count(workers, 'worker')}`;
  const limit = budget === undefined ? '' : ` The budget is ${formatDuration(budget)}.`;
  if (!recording) return `${work}; how long that should take needs a profile, from \`pwlabs test --record\`.${limit}`;
  const provoking =
    isDryRun && causes.length > 0
      ? `, and provoking about ${formatDuration(PROVOKED_COST * causes.length * timeFor(1))}`
      : '';
  return `${work} should take about ${formatDuration(timeFor(repeatEach))}${provoking}, besides starting up.${limit}`;
}
