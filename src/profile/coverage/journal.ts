// What workers and servers leave in the run's scratch folder, for pwlabs' own process to map to files when the run is over.
import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { threadId } from 'node:worker_threads';
import { attempt } from '../../shared/attempt.js';
import { writeFileAtomic } from '../../shared/system/files.js';

/** The addresses of scripts that cannot be the app's. */
const FOREIGN = [
  // Those with no address, and the runtime's own.
  /^(?![a-z-]+:\/\/)|^(chrome|devtools|wasm)/,
  // Packages and package managers. Vite runs its config from `.vite-temp`.
  /^[^?]*\/((node_modules(?!\/\.vite-temp)|@vite|corepack|\.yarn)\/|\.pnp\.)/,
  // The stand-ins that React makes for stack frames, and the tables of Next.js.
  /^\w+:\/\/React\/|_client-reference-manifest\.js$/,
];

/** A script as V8 had it. It is stored once a run, under a key made of its address and content. */
export interface Script {
  url: string;
  /** The address is only a name, which the script gave itself with `//# sourceURL`. */
  isNamed: boolean;
  /** The script stands inside a page, whose address it has. */
  isInline?: boolean;
  source: string;
  map?: { url: string; text: string };
}

/** What a page fetched, other than a script: a document, a style sheet, an image, a font or data. */
export interface Resource {
  url: string;
  isDocument: boolean;
  /** Of its body, where that could be read. See `digestOf`. */
  content?: { size: number; hash: string };
  /** For a style sheet, the key under which its text and source map are stored as a script. */
  sheet?: string;
}

/** The stretches of a script that ran, as start and end offsets in turn; `whole` where they are not known. */
export type Stretches = number[] | 'whole';

export interface Visit {
  testId: string;
  scripts: [key: string, ran: Stretches][];
}

/** What the pages of one browser context fetched. */
export interface Fetches {
  testId: string;
  resources: Resource[];
  /** The URLs that were requested or shown, without their queries. A prefetch does not count. */
  urls: string[];
}

/** A Node process that has the agent. */
interface Served {
  /** Its web server's place in the config; undefined where a test, a fixture or the global setup started it. */
  server: number | undefined;
  pid: number;
}

/** What a process of a server ran between two moments. */
export interface Slice extends Served {
  from: number;
  to: number;
  /** It holds the process's start. */
  isFirst: boolean;
  /** It holds only the answer to Playwright's check, at this path, that the server is ready. */
  probe?: string;
  scripts: Visit['scripts'];
  /** The places in the code that have led to a read, and how often the function of each was called. */
  sites: [site: string, calls: number][];
}

/** A request that a Node process answered. A worker of Playwright is such a process where a fixture listens in it. */
export interface Answer extends Served {
  at: number;
  port: number | undefined;
  /** The path of its URL. */
  address: string;
  isByBrowser: boolean;
  /** The request is Playwright's check that the server is ready, or a prefetch. No test need rest on the answer. */
  isIncidental: boolean;
  route?: Route;
}

/** The part of a Next.js app that gave an answer. */
export interface Route {
  /** Its name in the build, such as `app/cart/page`; undefined where Next.js does not say. */
  name: string | undefined;
  /** The answer was rendered earlier, as by the build. */
  isPrerendered: boolean;
}

/** A file that a server or a worker read. */
export interface Read extends Served {
  at: number;
  file: string;
  /** The place in the code that asked for the file. */
  site: string;
  /** That place is in a package, whose caches cannot be seen. */
  isByPackage: boolean;
  /** A module was being loaded, which happens once for all tests. */
  isLoading: boolean;
  /** The repository's files on the call stack, down to the top level of a module. */
  callers: string[];
  /** The app's places on the call stack, from `site` up to a package's. One whose caller is Node is left out. */
  chain: string[];
  /** The request that was being answered. */
  request?: Pick<Answer, 'address' | 'isByBrowser'>;
}

/** A module that a worker imported. */
export interface Import extends Pick<Read, 'pid' | 'at' | 'file'> {
  /** The importing module, where it worked out the name. */
  computedBy?: string;
}

/** A stretch of a worker's time: one test, or the gap beside one or two. */
export interface Period {
  worker: number;
  from: number;
  to: number;
  testIds: string[];
  isTest: boolean;
  /** Hooks may have run in it, which concern the other tests of those specs too. */
  hasHooks: boolean;
}

export function hasScript(scratchDir: string, key: string): boolean {
  return existsSync(scriptFile(scratchDir, key));
}

export function writeScript(scratchDir: string, key: string, script: Script): void {
  writeFileAtomic(scriptFile(scratchDir, key), JSON.stringify(script));
}

export function readScript(scratchDir: string, key: string): Script | undefined {
  return hasScript(scratchDir, key) ? JSON.parse(readFileSync(scriptFile(scratchDir, key), 'utf8')) : undefined;
}

export const visits = defineJournal<Visit>('visits');
export const slices = defineJournal<Slice>('slices');
export const fetches = defineJournal<Fetches>('fetches');
export const answers = defineJournal<Answer>('answers');
export const serverReads = defineJournal<Read>('server-reads');
export const workerReads = defineJournal<Read>('worker-reads');
export const workerImports = defineJournal<Import>('worker-imports');
export const periods = defineJournal<Period>('periods');

/** Microseconds, on a clock that all processes of a machine share. */
export function now(): number {
  return Number(process.hrtime.bigint() / 1000n);
}

export interface Journal<Line> {
  write(scratchDir: string, line: Line): void;
  read(scratchDir: string): AsyncGenerator<Line>;
}

/** Each thread appends to a file of its own. */
function defineJournal<Line>(kind: string): Journal<Line> {
  return {
    write: (scratchDir, line) =>
      appendFileSync(path.join(scratchDir, `${process.pid}-${threadId}.${kind}`), `${JSON.stringify(line)}\n`),
    async *read(scratchDir) {
      for (const name of readdirSync(scratchDir).filter((file) => file.endsWith(`.${kind}`))) {
        for await (const line of createInterface(createReadStream(path.join(scratchDir, name)))) {
          // A process that was killed can leave half a line.
          const parsed: Line | undefined = attempt(() => JSON.parse(line));
          if (parsed) yield parsed;
        }
      }
    },
  };
}

export async function linesOf<Line>(journal: Journal<Line>, scratchDir: string): Promise<Line[]> {
  const lines: Line[] = [];
  for await (const line of journal.read(scratchDir)) lines.push(line);
  return lines;
}

/** Undefined for a script that cannot be the app's. */
export function scriptKeyOf({ url, hash }: { url: string; hash: string }): string | undefined {
  if (FOREIGN.some((pattern) => pattern.test(url)) || !URL.canParse(url)) return undefined;
  return createHash('sha1')
    .update(`${hash} ${new URL(url).pathname}`)
    .digest('base64url');
}

/** What a body and a file are compared by. */
export function digestOf(bytes: Buffer): NonNullable<Resource['content']> {
  return { size: bytes.length, hash: createHash('sha1').update(bytes).digest('base64url') };
}

function scriptFile(scratchDir: string, key: string): string {
  return path.join(scratchDir, 'scripts', `${key}.json`);
}
