import type { Config } from './run.js';

/** Whether a run starts containers before Playwright: declared ones, or a Compose stack. */
export function hasContainers({ containers, compose }: Config): boolean {
  return compose !== undefined || Object.keys(containers).length > 0;
}
