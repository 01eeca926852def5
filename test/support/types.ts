import path from 'node:path';
import { inject } from 'vitest';
import { createProject, type Files } from './project.js';

/** Type-checks files against the built package, strictly. Gives tsc's output, which is empty when they pass. */
export async function typeCheck(files: Files): Promise<string> {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'preserve',
    target: 'esnext',
    jsx: 'react-jsx',
    types: ['node'],
  };
  const project = createProject({ 'tsconfig.json': { compilerOptions }, ...files }, { git: false });
  const { output } = await project.node([path.join(inject('sandbox'), 'node_modules/typescript/bin/tsc')]);
  return output;
}
