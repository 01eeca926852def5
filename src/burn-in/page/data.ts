import type { RunInfo } from '../../contract/run.js';
import { scrubber } from '../../contract/secrets.js';
import { mapLeaves } from '../../shared/values.js';
import type { ShardedSelection } from '../plan/shard.js';
import type { Result } from '../report/markdown.js';
import { type Context, reproduceCommand } from '../report/verdicts.js';
import type { TestVerdict } from '../verdicts/verdict.js';

export const VERSION = 1;
/** The keys whose values the page goes by, and which no test writes. */
const NAMES = new Set<unknown>(['mergeBase', 'file', 'verdict', 'outcome', 'round', 'cause', 'tolerated']);

/** All that a page shows. It is stored in the page, so that those of shards can be joined. */
export interface Page {
  version: typeof VERSION;
  /** Completes "burn-in …". */
  headline: string;
  selection: ShardedSelection;
  tests: PageTest[];
  /** Warnings, and what was not tried. */
  notes: string[];
}

export interface PageTest extends TestVerdict {
  /** The command that makes it fail again. */
  replay?: string | undefined;
}

/** A burn-in's page, with no secret of the run or of the environment. */
export function pageOf(
  { headline, selection, tests, gaps }: Result & Pick<Page, 'selection'>,
  context: Context,
  { warnings, run }: { warnings: readonly string[]; run: RunInfo | undefined },
): Page {
  const withReplay = tests.map((test) => ({
    ...test,
    replay: test.failures > 0 ? reproduceCommand(test, context) : test.fragile?.replay,
  }));
  const { text } = scrubber(run);
  const page: Page = { version: VERSION, headline, selection, tests: withReplay, notes: [...warnings, ...gaps] };
  return mapLeaves(page, (leaf, keys) =>
    typeof leaf === 'string' && !NAMES.has(keys.at(-1)) ? text(leaf) : leaf,
  ) as Page;
}
