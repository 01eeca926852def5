// Where an engine may be, by the settings of Docker and of Testcontainers.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { PwlabsError } from '../../shared/errors.js';
import { contentOf } from '../../shared/system/files.js';
import { parseJson } from '../../shared/values.js';
import type { Engine } from './client.js';

/** In order. An engine that was named by its address is never passed over for a default one. */
export function candidates(env: NodeJS.ProcessEnv, properties: string, platform = process.platform): Engine[] {
  const entries = [...properties.matchAll(/^\s*([\w.]+)\s*=[ \t]*(.*?)\s*$/gm)];
  const property = (name: string): string | undefined =>
    entries.findLast(([, key]) => key === name)?.[2]?.replace(/\\(.)/g, '$1');
  const configDir = env.DOCKER_CONFIG || path.join(homedir(), '.docker');
  const desktop = property('tc.host');
  const first = desktop ? [{ url: desktop }] : [];
  const url = env.DOCKER_HOST || property('docker.host');
  if (!url) return [...first, ...currentContext(env, configDir), ...defaultUrls(env, platform).map((url) => ({ url }))];

  // To Docker any value turns it on, even "0".
  const verifies = env.DOCKER_TLS_VERIFY ?? property('docker.tls.verify') === '1';
  const certDir = path.resolve(env.DOCKER_CERT_PATH || property('docker.cert.path') || configDir);
  return [...first, verifies && !isSocket(url) ? { url, certDir } : { url }];
}

/** The variables that point Testcontainers, `docker` and Compose at this engine and no other. */
export function engineVariables({ url, certDir }: Engine): Record<string, string> {
  return { DOCKER_HOST: url, DOCKER_TLS_VERIFY: certDir ? '1' : '', ...(certDir && { DOCKER_CERT_PATH: certDir }) };
}

function currentContext(env: NodeJS.ProcessEnv, configDir: string): Engine[] {
  const read = <T>(...parts: string[]): T | undefined => parseJson(contentOf(path.join(configDir, ...parts)) ?? '');
  const context = env.DOCKER_CONTEXT || read<{ currentContext?: string }>('config.json')?.currentContext;
  if (!context || context === 'default') return [];
  const id = createHash('sha256').update(context).digest('hex');
  const meta = read<{ Endpoints?: { docker?: { Host?: string } } }>('contexts', 'meta', id, 'meta.json');
  const url = meta?.Endpoints?.docker?.Host;
  if (!url && env.DOCKER_CONTEXT) {
    throw new PwlabsError(`DOCKER_CONTEXT is "${context}", and Docker has no such context.`, {
      cure: 'Unset it, or give one of those that `docker context ls` shows.',
    });
  }
  const certDir = path.join(configDir, 'contexts', 'tls', id, 'docker');
  return url ? [{ url, context, ...(!isSocket(url) && existsSync(certDir) && { certDir }) }] : [];
}

function defaultUrls(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  if (platform === 'win32') return ['npipe:////./pipe/docker_engine'];
  const home = path.join(homedir(), '.docker');
  const dirs = ['/var/run', env.XDG_RUNTIME_DIR, `${home}/run`, `${home}/desktop`, `/run/user/${process.getuid?.()}`];
  return [...new Set(dirs)].flatMap((dir) => (dir ? `unix://${dir}/docker.sock` : []));
}

function isSocket(url: string): boolean {
  return /^(unix|npipe):/.test(url);
}
