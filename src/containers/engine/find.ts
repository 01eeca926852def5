import { homedir } from 'node:os';
import path from 'node:path';
import { redact } from '../../contract/secrets.js';
import { codeOf, messageOf, PwlabsError } from '../../shared/errors.js';
import { contentOf } from '../../shared/system/files.js';
import { candidates } from './addresses.js';
import { type Engine, tell } from './client.js';

const PATIENCE_SECONDS = 3;
const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  ECONNREFUSED: 'nothing is listening',
  EACCES: 'this user may not use it; join the "docker" group',
  ABORT_ERR: `no answer within ${PATIENCE_SECONDS} s`,
};

export const NO_ENGINE_CURE =
  'Start Docker, or set DOCKER_HOST to the address of a running engine, or choose one with `docker context use`.';

let found: Promise<Engine> | undefined;

/** The engine to use. Where there is none, it says what it tried. */
export function findEngine(): Promise<Engine> {
  found ??= searchEngine().then(({ engine, tried }) => {
    if (engine) return engine;
    found = undefined;
    throw new PwlabsError('no Docker engine answers. Tried:', { details: tried, cure: NO_ENGINE_CURE });
  });
  return found;
}

/** Asks the candidates at once, and prefers them in their order. */
export async function searchEngine(): Promise<{ engine?: Engine; tried: string[] }> {
  const properties = contentOf(path.join(homedir(), '.testcontainers.properties')) ?? '';
  const answers = candidates(process.env, properties).map((engine) => ({ engine, problem: problemWith(engine) }));
  const tried: string[] = [];
  for (const { engine, problem } of answers) {
    if (!(await problem)) return { engine, tried };
    tried.push(redact(`${addressOf(engine)}: ${await problem}`));
  }
  return { tried };
}

export function addressOf({ url, context }: Engine): string {
  return context ? `${url} (Docker's context "${context}")` : url;
}

async function problemWith(engine: Engine): Promise<string | undefined> {
  const patience = new AbortController();
  // Counted in ticks: one long timer would fire, with the answer unread, after something blocked the event loop.
  let ticks = 0;
  const clock = setInterval(() => ++ticks === PATIENCE_SECONDS * 10 && patience.abort(), 100).unref();
  try {
    await tell(engine, 'GET /_ping', { signal: patience.signal });
    return undefined;
  } catch (error) {
    return REASONS[codeOf(error) ?? ''] ?? messageOf(error);
  } finally {
    clearInterval(clock);
  }
}
