import type { PlaywrightTestConfig } from '@playwright/test';
import type { TestCase } from '@playwright/test/reporter';
import type { Arguments } from '../../contract/run.js';
import { arrangeTests, projectNameOf, serialGroupOf } from '../../playwright/insides/test-order.js';
import { filtersOf } from '../../playwright/launch/arguments.js';
import { supportingProjects } from '../../playwright/layout/projects.js';
import { fileFilterOf } from '../../playwright/layout/test-files.js';
import { ancestorsOf, specFileOf } from '../../playwright/reporting/suites.js';
import { groupBy } from '../../shared/group-by.js';
import { OPT_OUT } from '../marks.js';

/** Runs tests by their ids. Those of setup projects, which are not listed, keep their order. */
export function orderByIds(ids: readonly string[]): boolean {
  const ranks = new Map(ids.map((id, rank) => [id, rank]));
  return arrangeTests((tests) => tests.toSorted((a, b) => (ranks.get(a.id) ?? -1) - (ranks.get(b.id) ?? -1)));
}

/** Runs tests in the order of the filters that name them, and those of one filter backwards. */
export function orderByFilters(args: Arguments, config: PlaywrightTestConfig): boolean {
  const supporting = supportingProjects(config);
  const filters = filtersOf(args).map((filter) => ({
    matchesFile: fileFilterOf([filter]),
    line: Number(/:(\d+)(?::\d+)?$/.exec(filter)?.[1]),
  }));
  const rankOf = (test: TestCase): number =>
    filters.findIndex(({ matchesFile, line }) => matchesFile(specFileOf(test)) && (!line || linesOf(test).has(line)));

  return arrangeTests((tests) => {
    const stays = (test: TestCase): boolean => supporting.has(projectNameOf(test)) || test.tags.includes(OPT_OUT);
    const groups = groupBy(
      tests.filter((test) => !stays(test)),
      (test) => serialGroupOf(test) ?? test,
    );
    const ranked = groups.reverse().map((group) => ({ group, rank: Math.max(...group.map(rankOf)) }));
    return [...tests.filter(stays), ...ranked.sort((a, b) => a.rank - b.rank).flatMap(({ group }) => group)];
  });
}

/** The lines by which a filter can name a test: its own, and those of its describe blocks. */
function linesOf(test: TestCase): Set<number | undefined> {
  return new Set([test, ...ancestorsOf(test)].map(({ location }) => location?.line));
}
