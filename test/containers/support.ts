import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { IMAGES } from '../support/parts.js';
import { createProject, type Files } from '../support/project.js';

export const PASSING = `import { test } from '@playwright/test'; test('passes', () => {});`;
export const REDIS = { image: IMAGES.redis, ports: [6379] };

/** A declaration of busybox that runs a script. */
export const shell = (script: string, more = {}) => ({ image: IMAGES.busybox, command: ['sh', '-c', script], ...more });

export function docker(...args: string[]) {
  return execFileSync('docker', args, { encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** A project that can list what the engine holds for it. The engine may be shared, so nothing else is looked at. */
export function containerProject(files: Files, options?: { name?: string; git?: boolean }) {
  const project = createProject(files, { git: false, ...options });
  const list = (command: string[], labels: string[]) => {
    const filters = [`pwlabs.project=${project.dir}`, ...labels].flatMap((label) => ['--filter', `label=${label}`]);
    return docker(...command, '--quiet', ...filters)
      .split('\n')
      .filter(Boolean);
  };
  const containers = (...labels: string[]) => list(['ps', '--all'], labels);
  const networks = () => list(['network', 'ls'], []);
  const volumes = () => list(['volume', 'ls'], []);
  onTestFinished(() => {
    spawnSync('docker', ['rm', '--force', '--volumes', ...containers()]);
    spawnSync('docker', ['network', 'rm', ...networks()]);
    spawnSync('docker', ['volume', 'rm', ...volumes()]);
  });
  return {
    ...project,
    containers,
    networks,
    resources: () => [...containers(), ...networks(), ...volumes()],
    /** Starts and cleans up as a run does, or as `up` does, in this process. Gives the message of a known error too. */
    provide: ({ up = false, env = {} } = {}) => inProject(project.dir, env, () => provide(up)),
    /** Doctor's checks of the engine and of Compose. */
    check: (env = {}) =>
      inProject(project.dir, env, async () => {
        const { checkContainers } = await import('../../src/containers/doctor.js');
        return { checks: await checkContainers(await loadProject()) };
      }),
  };
}

const loadProject = async () => (await import('../../src/config/load.js')).loadProject();

async function provide(up: boolean) {
  const { provideContainers } = await import('../../src/containers/declared/provide.js');
  const undos: (() => unknown)[] = [];
  const options = { up, signal: new AbortController().signal, defer: (_, undo) => void undos.unshift(undo) };
  try {
    return { running: await provideContainers(await loadProject(), options), error: undefined };
  } catch (error) {
    if (error.name !== 'PwlabsError') throw error;
    return { running: {}, error: error.message as string };
  } finally {
    for (const undo of undos) await undo();
  }
}

/**
 * Runs pwlabs' source in a project's folder, and adds what it printed to the result. That saves the second which a new
 * process spends on loading Testcontainers. The source is imported late, so that a test can reset its modules.
 */
async function inProject<T>(dir: string, env: Record<string, string | undefined>, work: () => Promise<T>) {
  const cwd = process.cwd();
  let output = '';
  const spy = vi.spyOn(process.stderr, 'write').mockImplementation((text) => {
    output += text;
    return true;
  });
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  process.chdir(dir);
  try {
    return { ...(await work()), output };
  } finally {
    process.chdir(cwd);
    vi.unstubAllEnvs();
    spy.mockRestore();
  }
}

/** A temporary folder for a run, by `env`, and the names of what pwlabs has in it. */
export function ownTemp() {
  const { dir } = createProject({}, { git: false });
  return { env: { TMPDIR: dir }, files: () => readdirSync(dir).filter((name) => name.startsWith('pwlabs-')) };
}

/** Removes, when the test ends, the images that were built with `LABEL pwlabs-test=<the result>`. */
export function imageMark() {
  const mark = crypto.randomUUID();
  onTestFinished(() => {
    const images = docker('images', '--quiet', '--filter', `label=pwlabs-test=${mark}`).split('\n');
    spawnSync('docker', ['rmi', '--force', ...images]);
  });
  return mark;
}

/** A server on loopback for as long as the test. Gives its port. */
export async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

/** The tests of a JSON report by title, each with its last result, its errors as text and its decoded attachments. */
export function resultsIn(report) {
  const specsOf = (suite) => [...(suite.specs ?? []), ...(suite.suites ?? []).flatMap(specsOf)];
  return Object.fromEntries(
    specsOf(report).map(({ title, tests }) => {
      const { status, errors, attachments } = tests[0].results.at(-1);
      const logs = attachments.flatMap(({ name, body }) =>
        body ? [[name, Buffer.from(body, 'base64').toString()]] : [],
      );
      return [
        title,
        {
          status,
          error: errors.map(({ message }) => stripVTControlCharacters(message)).join('\n'),
          logs: Object.fromEntries(logs),
        },
      ];
    }),
  );
}

export const JSON_REPORT = `reporter: [['line'], ['json', { outputFile: 'report.json' }]]`;
