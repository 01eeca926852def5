// What workers leave in the run's scratch folder, for pwlabs' own process to map to files when the run is over.
import { appendFileSync, createReadStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { writeFileAtomic } from '../../shared/system/files.js';

/** A script as the browser had it. It is stored once a run, under a key made of its address and content. */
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

export function hasScript(scratchDir: string, key: string): boolean {
  return existsSync(scriptFile(scratchDir, key));
}

export function writeScript(scratchDir: string, key: string, script: Script): void {
  writeFileAtomic(scriptFile(scratchDir, key), JSON.stringify(script));
}

export function readScript(scratchDir: string, key: string): Script | undefined {
  return hasScript(scratchDir, key) ? JSON.parse(readFileSync(scriptFile(scratchDir, key), 'utf8')) : undefined;
}

export function writeVisit(scratchDir: string, visit: Visit): void {
  appendFileSync(path.join(scratchDir, `${process.pid}.visits`), `${JSON.stringify(visit)}\n`);
}

export async function* readVisits(scratchDir: string): AsyncGenerator<Visit> {
  for (const name of readdirSync(scratchDir).filter((file) => file.endsWith('.visits'))) {
    for await (const line of createInterface(createReadStream(path.join(scratchDir, name)))) {
      // A worker that was killed can leave half a line, which lacks the only closing brace.
      if (line.endsWith('}')) yield JSON.parse(line);
    }
  }
}

function scriptFile(scratchDir: string, key: string): string {
  return path.join(scratchDir, 'scripts', `${key}.json`);
}
