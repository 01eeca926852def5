import type { Config } from './run.js';

/** Whether a run starts containers before Playwright: declared ones, or a Compose stack. */
export function hasContainers({ containers, compose }: Config): boolean {
  return compose !== undefined || Object.keys(containers).length > 0;
}

/** A file or a folder that the run's containers are made from. */
export interface StackInput {
  /** Absolute. It need not exist. */
  path: string;
  /** Such as `env_file of the service "app"`. */
  role: string;
  /** Whether a file in the folder is left out, by its relative path with `/`. */
  ignores?(file: string): boolean;
}
