import * as z from 'zod';
import { abortSchema } from '../abort/schema.js';
import { authSchema } from '../auth/schema.js';
import { burnInSchema } from '../burn-in/schema.js';
import { checkServices, composeSchema, containersSchema } from '../containers/schema.js';
import { quarantineSchema } from '../quarantine/schema.js';
import { pathSchema } from '../shared/schemas.js';
import { slackSchema } from '../slack/schema.js';

export const envFilesSchema = z
  .array(pathSchema)
  .default([])
  .describe('Env files to read. A later file wins over an earlier one, and the real environment over all.');

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Where an editor finds this schema.'),
    playwrightConfig: pathSchema.optional().describe('The Playwright config, or its folder, where no -c is given.'),
    envFiles: envFilesSchema,
    compose: composeSchema.optional(),
    containers: containersSchema.default({}),
    auth: authSchema.optional().describe('Users that log in once, and whose sessions the tests share.'),
    abort: abortSchema.prefault({}),
    burnIn: burnInSchema.prefault({}),
    quarantine: quarantineSchema.default([]),
    slack: slackSchema.optional().describe('One message for each run.'),
  })
  .superRefine(checkServices);

/** A config as it is written. */
export type PwlabsConfig = z.input<typeof configSchema>;
