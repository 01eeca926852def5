import * as z from 'zod';
import { functionSchema } from '../shared/schemas.js';
import type { SlackTemplate } from './types.js';

// Any text here may come from a variable that is unset or empty, as on a laptop or for a fork's pull request.
// Nor is a URL checked here: a wrong one must cost a message, not the run.
const text = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(description);
const shown = (what: string): z.ZodOptional<z.ZodBoolean> =>
  z.boolean().optional().describe(`Whether ${what} are listed. Default: true.`);

const templateName = z
  .string()
  .regex(/^(base|options|table|.+\.[cm]?[jt]sx?)?$/, 'must be "base", "options", "table" or the path of a script');

export const slackSchema = z
  .strictObject({
    send: z
      .strictObject({
        webhook: text('The URL of an incoming webhook.'),
        token: text('A bot token. Where it is set, it is used in place of the webhook.'),
        channel: text('The channel that the bot posts to: a name such as #ci, or an ID.'),
        apiUrl: text("The Web API's address. Default: https://slack.com/api/."),
      })
      .optional()
      .describe('Where the message goes. With neither a webhook nor a token, nothing is sent.'),
    when: z
      .enum(['always', 'on-failure', 'never', ''], 'must be "always", "on-failure" or "never"')
      .optional()
      .describe('Which runs are posted. Default: always.'),
    sendFromShards: z
      .boolean()
      .optional()
      .describe('Whether each shard posts its own message, in place of one `pwlabs slack send`. Default: false.'),
    thread: z
      .boolean()
      .optional()
      .describe("Whether a bot puts each failure's error and screenshot into the message's thread. Default: false."),
    template: z
      .union([templateName, functionSchema<SlackTemplate>()])
      .optional()
      .describe('"base", "options", "table", the path of a .ts or .tsx file, or a function. Default: options.'),
    projectName: text('The name in the header. Default: Playwright.'),
    reportUrl: text('Where the "View Full Report" button leads. With none there is no button.'),
    maxPerStatus: z.int().min(0).optional().describe('How many tests are named for each status. Default: 10.'),
    showTestNames: z.boolean().optional().describe('Whether a status names its tests. Default: true.'),
    show: z
      .strictObject({
        failed: shown('failed tests'),
        timedOut: shown('tests that timed out'),
        interrupted: shown('interrupted tests'),
        flaky: shown('flaky tests'),
        quarantined: shown('quarantined tests'),
        skipped: shown('skipped tests'),
        didNotRun: shown('tests that did not run'),
        passed: shown('passed tests'),
      })
      .optional()
      .describe('Which statuses are listed. The totals count them all.'),
    filter: z
      .boolean()
      .optional()
      .describe(
        'Whether the options template has the status filter, which needs `pwlabs slack listen`. Default: true.',
      ),
    env: z
      // Unlike a record, this takes `process.env` itself.
      .object({})
      .catchall(z.union([z.string(), z.number(), z.boolean()]).optional())
      .optional()
      .describe("The table template's variables. Those with no value are left out."),
    tableTitle: text('The title above the table. Default: Environment.'),
    showRunSummary: z.boolean().optional().describe('Whether the table template has the totals. Default: true.'),
    rowsPerChunk: z.int().min(1).optional().describe('How many variables one table holds. Default: 30.'),
    mask: z
      .union([z.boolean(), z.array(z.string())])
      .optional()
      .describe('true hides what looks secret, false nothing, and a list just those keys of `env`. Default: true.'),
  })
  .refine(({ template, env }) => template !== 'table' || env !== undefined, {
    path: ['env'],
    error: 'must hold the variables that the "table" template shows',
  });

/** The `slack` keys of the config, which are also the options of the `pwlabs/slack` reporter. */
export type SlackOptions = z.input<typeof slackSchema>;

declare module '../contract/run.js' {
  interface Config {
    slack?: SlackOptions | undefined;
  }
}
