// A hook of Node's module loader, in a thread of its own. It sees each `import()`, also of a module that is loaded already.

import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../shared/attempt.js';
import { isInstalled } from '../../shared/system/paths.js';
import { now, workerImports } from '../coverage/journal.js';
import { isComputed } from './computed.js';

let scratchDir = '';

export const initialize: InitializeHook<string> = (dir) => {
  scratchDir = dir;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier, context);
  const file = attempt(() => fileURLToPath(resolved.url));
  if (!file || isInstalled(file)) return resolved;
  const importer = attempt(() => fileURLToPath(context.parentURL ?? ''));
  const computedBy = importer && !isInstalled(importer) && isComputed(specifier, importer) ? importer : undefined;
  attempt(() => workerImports.write(scratchDir, { pid: process.pid, at: now(), file, computedBy }));
  return resolved;
};
