// Sees the files that a Node process reads, and which code asks for them. Nothing that goes wrong here may disturb it.

import fs from 'node:fs';
import Module, { createRequire, syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../shared/attempt.js';
import { isInstalled, isSource, isWithin } from '../../shared/system/paths.js';
import { now, type Read } from '../coverage/journal.js';
import { isComputed } from './computed.js';

const MOST_FRAMES = 40;
const PWLABS_CODE = path.join(__dirname, '..', '..');
/** Node's loaders, and those that Turbopack and webpack put into a bundle. */
const LOADER = /^node:internal\/modules\/|[-_]runtime\.js$/;
const ESM_READER = 'node:internal/modules/esm/load';
const PLAYWRIGHT_CLIENT = /[\\/]playwright-core[\\/]/;
/** Tools read these whatever the tests do. The code graph follows what they mean for imports. */
const TOOL_FILE = /^(package(-lock)?\.json|[jt]sconfig.*\.json|\.npmrc|\.gitignore)$/;

type SeenRead = Omit<Read, 'server' | 'request'>;

interface Frame {
  file: string;
  offset: number;
}

export interface Watch {
  scratchDir: string;
  /** A worker has no coverage to show what runs of the modules that it requires. */
  isWorker?: boolean;
  onRead(read: SeenRead): void;
}

export function watchReads({ scratchDir, isWorker, onRead }: Watch): void {
  // One of Node's functions may call another.
  let isInside = false;

  function see(file: string, isImport: boolean): void {
    if (isInstalled(file) || isWithin(scratchDir, file) || (isImport && !isWorker && isSource(file))) return;
    const read = readOf(file, callStack(), isImport, isWorker);
    if (read) onRead(read);
  }

  function seeRequire({ filename, loaded }: Module, specifier: string): void {
    if (isInstalled(filename) || isWithin(PWLABS_CODE, filename)) return;
    if (loaded || !isWorker || isComputed(specifier, filename)) see(createRequire(filename).resolve(specifier), true);
  }

  function wrap<Owner extends object>(owner: Owner, name: keyof Owner, isRead = (_: unknown[]) => true): void {
    const apply = (original: (...args: unknown[]) => unknown, self: unknown, args: unknown[]): unknown => {
      if (isInside) return Reflect.apply(original, self, args);
      isInside = true;
      try {
        const file = attempt(() => pathOf(args[0]));
        if (file && isRead(args)) attempt(() => see(file, false));
        return Reflect.apply(original, self, args);
      } finally {
        isInside = false;
      }
    };
    owner[name] = new Proxy(owner[name] as Parameters<typeof apply>[0], { apply }) as Owner[keyof Owner];
  }

  const opensToRead = ([, flags]: unknown[]): boolean => typeof flags !== 'string' || flags.startsWith('r');
  for (const name of ['readFile', 'readFileSync', 'createReadStream', 'copyFile', 'copyFileSync'] as const)
    wrap(fs, name);
  for (const name of ['open', 'openSync'] as const) wrap(fs, name, opensToRead);
  for (const name of ['readFile', 'copyFile'] as const) wrap(fs.promises, name);
  wrap(fs.promises, 'open', opensToRead);
  // Playwright hands a file that is uploaded to the browser by its path, and only looks at its size.
  if (isWorker) wrap(fs.promises, 'stat');
  syncBuiltinESMExports();

  // Unlike the read behind it, a `require` is also seen when the module is in the cache.
  Module.prototype.require = new Proxy(Module.prototype.require, {
    apply(original, module: Module, args: [string]) {
      const exports = Reflect.apply(original, module, args);
      attempt(() => seeRequire(module, args[0]));
      return exports;
    },
  });
}

/** Undefined where the read says nothing of what a test needs. */
function readOf(file: string, stack: readonly Frame[], isImport: boolean, isWorker = false): SeenRead | undefined {
  const isNode = (frame: Frame): boolean => frame.file.startsWith('node:');
  const frames = stack.filter((frame) => !isWithin(PWLABS_CODE, frame.file));
  const at = frames.findIndex((frame) => !isNode(frame));
  const site = frames[at];
  const isByLoader = !isImport && frames.slice(0, at).some((frame) => LOADER.test(frame.file));
  // A module of JSON is no script, so coverage does not show that it was imported.
  if (file.endsWith('.json') && frames[0]?.file === ESM_READER)
    return {
      pid: process.pid,
      at: now(),
      file,
      site: '',
      isByPackage: true,
      isLoading: true,
      callers: [ESM_READER],
      chain: [],
    };
  if (!site || isByLoader || !path.isAbsolute(file)) return undefined;

  const isByPackage = isInstalled(site.file);
  const outer = frames.slice(at);
  const loader = outer.findIndex((frame) => LOADER.test(frame.file));
  const callers = outer.slice(0, loader < 0 ? undefined : loader).filter((frame) => !isNode(frame));
  const own = [...new Set(callers.map((frame) => frame.file).filter((caller) => !isInstalled(caller)))];
  const name = path.basename(file);
  // A package reads source code to compile it, and coverage shows who runs the result. But a test may also hand a
  // script to Playwright by its path.
  const isHandedOver = isWorker && loader < 0 && own.length > 0 && PLAYWRIGHT_CLIENT.test(site.file);
  const isCompiled = isCode(file) && !name.includes('.config.') && !isHandedOver;
  if (isByPackage && (TOOL_FILE.test(name) || isCompiled)) return undefined;
  // With no package on the stack this is -1, which leaves out the function that Node called.
  const firstOfPackage = callers.findIndex((frame) => isInstalled(frame.file));
  return {
    pid: process.pid,
    at: now(),
    file,
    site: siteOf(site),
    isByPackage,
    isLoading: loader >= 0,
    callers: own,
    chain: callers.slice(0, firstOfPackage).map(siteOf),
  };
}

function siteOf({ offset, file }: Frame): string {
  return `${offset} ${file}`;
}

function isCode(file: string): boolean {
  return isSource(file) || /\.(vue|svelte|map)$/.test(file);
}

function pathOf(given: unknown): string | undefined {
  if (given instanceof URL) return fileURLToPath(given);
  return typeof given === 'string' || Buffer.isBuffer(given) ? path.resolve(given.toString()) : undefined;
}

/** Innermost first, with the callers that await. */
function callStack(): Frame[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: MOST_FRAMES });
    return (new Error().stack as unknown as NodeJS.CallSite[]).flatMap((site) => {
      const name = site.getFileName();
      return name ? { file: name.startsWith('file:') ? fileURLToPath(name) : name, offset: site.getPosition() } : [];
    });
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
