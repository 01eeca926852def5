// What workers and servers leave in the run's scratch folder, for pwlabs' own process to map to files when the run is over.
import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { threadId } from 'node:worker_threads';
import { writeFileAtomic } from '../../shared/system/files.js';

/** The runtime's own scripts, those with no address, packages and package managers. */
const FOREIGN = /^(?![a-z-]+:\/\/)|^(chrome|devtools|wasm)|^[^?]*\/(node_modules|@vite|corepack|\.yarn)\//;

/** A script as V8 had it. It is stored once a run, under a key made of its address and content. */
export interface Script {
  url: string;
  /** The address is only a name, which the script gave itself with `//# sourceURL`. */
  isNamed: boolean;
  source: string;
  map?: { url: string; text: string };
}

/** The stretches of a script that ran, as start and end offsets in turn; `whole` where they are not known. */
export type Stretches = number[] | 'whole';

export interface Visit {
  testId: string;
  scripts: [key: string, ran: Stretches][];
}

/** What a process of a web server ran between two moments. */
export interface Slice {
  /** Its web server's place in the config. */
  server: number;
  from: number;
  to: number;
  /** It holds the process's start. */
  isFirst: boolean;
  scripts: Visit['scripts'];
}

/** A stretch of a worker's time: one test, or the gap beside one or two. */
export interface Period {
  worker: number;
  from: number;
  to: number;
  testIds: string[];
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
export const periods = defineJournal<Period>('periods');

/** Microseconds, on a clock that all processes of a machine share. */
export function now(): number {
  return Number(process.hrtime.bigint() / 1000n);
}

interface Journal<Line> {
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
          // A process that was killed can leave half a line, which lacks the only closing brace.
          if (line.endsWith('}')) yield JSON.parse(line);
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
  if (FOREIGN.test(url) || !URL.canParse(url)) return undefined;
  return createHash('sha1')
    .update(`${hash} ${new URL(url).pathname}`)
    .digest('base64url');
}

function scriptFile(scratchDir: string, key: string): string {
  return path.join(scratchDir, 'scripts', `${key}.json`);
}
