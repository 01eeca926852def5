import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { codeOf, messageOf, PwlabsError } from '../../shared/errors.js';
import { redact } from '../../shared/secrets.js';
import { type Engine, tell } from './client.js';

const PATIENCE_SECONDS = 3;
const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  ECONNREFUSED: 'nothing is listening',
  EACCES: 'this user may not use it; join the "docker" group',
  ABORT_ERR: `no answer within ${PATIENCE_SECONDS} s`,
};

export const NO_ENGINE_CURE =
  'Start Docker, or set DOCKER_HOST to the address of a running engine (`docker context ls` shows it).';

let found: Promise<Engine> | undefined;

/** The engine that Testcontainers will use. Unlike Testcontainers, it says what it tried where there is none. */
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
  const file = path.join(homedir(), '.testcontainers.properties');
  const properties = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const answers = candidates(process.env, properties).map((engine) => ({ engine, problem: problemWith(engine) }));
  const tried: string[] = [];
  for (const { engine, problem } of answers) {
    if (!(await problem)) return { engine, tried };
    tried.push(redact(`${engine.url}: ${await problem}`));
  }
  return { tried };
}

/** Testcontainers' own order, except that an engine which the user named is never passed over for a default one. */
export function candidates(env: NodeJS.ProcessEnv, properties: string, platform = process.platform): Engine[] {
  const entries = [...properties.matchAll(/^\s*([\w.]+)\s*=[ \t]*(.*?)\s*$/gm)];
  const property = (name: string): string | undefined =>
    entries.findLast(([, key]) => key === name)?.[2]?.replace(/\\(.)/g, '$1');
  const desktop = property('tc.host');
  const named = env.DOCKER_HOST || property('docker.host');
  const isTls = (env.DOCKER_TLS_VERIFY ?? property('docker.tls.verify')) === '1' && !named?.startsWith('unix:');
  const certDir = isTls ? (env.DOCKER_CERT_PATH ?? property('docker.cert.path')) : undefined;
  return [
    ...(desktop ? [{ url: desktop }] : []),
    ...(named ? [{ url: named, certDir }] : defaultUrls(env, platform).map((url) => ({ url }))),
  ];
}

function defaultUrls(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  if (platform === 'win32') return ['npipe:////./pipe/docker_engine'];
  const home = path.join(homedir(), '.docker');
  const dirs = ['/var/run', env.XDG_RUNTIME_DIR, `${home}/run`, `${home}/desktop`, `/run/user/${process.getuid?.()}`];
  return [...new Set(dirs)].flatMap((dir) => (dir ? `unix://${dir}/docker.sock` : []));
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
