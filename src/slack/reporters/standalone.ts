import type { FullResult } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { PwlabsError } from '../../shared/errors.js';
import { formatKeys } from '../../shared/values.js';
import type { SlackOptions } from '../schema.js';
import { Observer } from './observer.js';

/** Posts one message for a run: `reporter: [['pwlabs/slack', { send: { webhook } }]]`. */
export default class SlackReporter extends Observer {
  readonly #options: object;
  readonly #dir: string;
  #pending: FullResult | undefined;

  constructor(options: SlackOptions = {}) {
    super();
    // Playwright adds `configDir`, and some keys of its own that start with an underscore.
    const { configDir = process.cwd(), ...given } = options as { configDir?: string };
    this.#options = Object.fromEntries(Object.entries(given).filter(([key]) => !key.startsWith('_')));
    this.#dir = configDir;
  }

  async onEnd(result: FullResult): Promise<void> {
    const run = currentRun();
    // With `slack` in pwlabs' config, the injected reporter posts.
    if (run?.config.slack) return;
    // Quarantine and burn-in end after this reporter, and write their verdict into this same result.
    if (run && (run.command === 'burn-in' || run.config.quarantine.length > 0)) this.#pending = result;
    else await this.#post(result);
  }

  async onExit(): Promise<void> {
    if (this.#pending) await this.#post(this.#pending);
  }

  #post(result: FullResult): Promise<void> {
    return this.post(result, () => checked(this.#options), this.#dir);
  }
}

function checked(options: object): SlackOptions {
  const { slackSchema }: typeof import('../schema.js') = require('../schema.js');
  const { data, error } = slackSchema.safeParse(options);
  if (data) return data;
  throw new PwlabsError('the options of the pwlabs/slack reporter are not valid.', {
    details: error.issues.map(({ path, message }) => `${formatKeys(path) || 'options'}: ${message}`),
    cure: 'They are described in node_modules/pwlabs/docs/slack.md.',
  });
}
