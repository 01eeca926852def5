export type { BurnInConfig } from '../burn-in/schema.js';
export { type BurnInOptions, runBurnIn } from '../burn-in/script.js';
