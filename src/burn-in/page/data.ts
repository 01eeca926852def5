import type { ShardedSelection } from '../plan/shard.js';
import type { Result } from '../report/markdown.js';
import type { Row } from '../report/rows.js';
import { type Context, reproduceCommand } from '../report/verdicts.js';

export const VERSION = 1;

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

export interface PageTest extends Row {
  /** The command that makes it fail again. */
  replay?: string | undefined;
}

export function pageOf({ headline, selection, tests, gaps }: Result, context: Context): Page {
  const withReplay = tests.map((test) => ({
    ...test,
    replay: test.failures > 0 ? reproduceCommand(test, context) : test.fragile?.replay,
  }));
  return { version: VERSION, headline, selection, tests: withReplay, notes: [...context.warnings, ...gaps] };
}
