import * as z from 'zod';
import { crossCheck } from './declared/cross-check.js';
import { type Declarations, declarationSchema } from './declared/declaration.js';

export const containersSchema = z
  .record(
    z.string().regex(/^[A-Za-z\d][\w.-]{0,62}$/, 'must be named with letters, digits, "-", "_" and "."'),
    declarationSchema,
  )
  .superRefine((declarations, context) => {
    for (const problem of crossCheck(declarations)) context.addIssue({ code: 'custom', ...problem });
  })
  .describe('Containers to start before Playwright, by the name at which they reach each other.');

declare module '../contract/run.js' {
  interface Config {
    containers: Declarations;
  }
}
