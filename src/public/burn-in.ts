export type { BurnInConfig } from '../burn-in/schema.js';
export { type BurnInOptions, runBurnIn } from '../run/burn-in-script.js';
