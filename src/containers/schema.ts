import * as z from 'zod';
import type { Config } from '../contract/run.js';
import type { ComposeOptions } from './compose/options.js';
import { crossCheck } from './declared/cross-check.js';
import { type Declarations, declarationSchema } from './declared/declaration.js';

export { composeSchema } from './compose/options.js';
export { unknownPlaceholders } from './declared/exports.js';

export const containersSchema = z
  .record(
    z.string().regex(/^[A-Za-z\d][\w.-]{0,62}$/, 'must be named with letters, digits, "-", "_" and "."'),
    declarationSchema,
  )
  .superRefine((declarations, context) => {
    for (const problem of crossCheck(declarations)) context.addIssue({ code: 'custom', ...problem });
  })
  .describe('Containers to start before Playwright, by the name at which they reach each other.');

/** What is wrong between `containers` and `compose`. */
export function checkServices(config: Pick<Config, 'containers' | 'compose'>, context: z.RefinementCtx): void {
  for (const [name, { service }] of Object.entries(config.compose ? {} : config.containers)) {
    const message = "needs a Compose file; add compose: { file: 'compose.yaml' }";
    if (service) context.addIssue({ code: 'custom', path: ['containers', name, 'service'], message });
  }
}

declare module '../contract/run.js' {
  interface Config {
    containers: Declarations;
    compose?: ComposeOptions | undefined;
  }
}
