import * as z from 'zod';
import { pathSchema } from '../shared/schemas.js';

const entrySchema = z.strictObject({
  file: pathSchema.describe('The spec file, relative to this config.'),
  title: z.string().min(1).describe('The test\'s title, alone or behind its describe blocks: "cart › adds an item".'),
  reason: z.string().min(1).default('no reason given').describe('Why it is quarantined. Every report shows it.'),
  until: z.iso
    .date('must be a date such as "2027-03-01"')
    .optional()
    .describe('The last day (UTC) of the quarantine. After it the test counts again.'),
});

export const quarantineSchema = z.array(entrySchema).describe('Tests that still run, but cannot fail the run alone.');

declare module '../contract/run.js' {
  interface Config {
    quarantine: z.output<typeof quarantineSchema>;
  }
}
