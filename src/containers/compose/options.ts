import * as z from 'zod';
import { pathSchema } from '../../shared/schemas.js';
import { milliseconds } from '../declared/declaration.js';

/** Compose's own rule for the name of a service or a profile. */
const name = z.string().regex(/^[A-Za-z\d_][\w.-]*$/, 'must be named with letters, digits, "-", "_" and "."');

export const composeSchema = z
  .strictObject({
    file: z.union([pathSchema, z.array(pathSchema).min(1)]).describe('The Compose file, or several in order.'),
    profiles: z.array(name).optional().describe('The profiles to turn on.'),
    services: z
      .array(name)
      .optional()
      .describe('Starts only these, those that `containers` names, and what they depend on. Default: all.'),
    envFiles: z.array(pathSchema).optional().describe("Variables for the Compose file. Default: Compose's own .env."),
    startupTimeout: milliseconds
      .optional()
      .describe('Milliseconds that the services may take to get healthy, once they are created. Default: 120000.'),
  })
  .describe('A Compose stack to start before Playwright.');

export type ComposeOptions = z.output<typeof composeSchema>;
