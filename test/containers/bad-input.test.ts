import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkContainers } from '../../src/containers/doctor.js';
import { searchEngine } from '../../src/containers/engine/find.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { containerProject, PASSING, serve, shell } from './support.js';

describe.runIf(hasDocker())('a container that cannot start says why, and leaves nothing', () => {
  /** Beside it is a container that would keep the run waiting for longer than the test may take. */
  const slow = shell('sleep 600', { waitFor: { log: 'never' }, startupTimeout: 600_000 });
  const projectWith = (bad: object) =>
    containerProject({ 'pwlabs.config.json': { containers: { bad, slow } }, 'a.spec.ts': PASSING });

  async function failureOf(bad: object) {
    const project = projectWith(bad);
    const { error } = await project.provide();
    expect(project.resources(), error).toEqual([]);
    return error;
  }

  /** The same through a command, which exits 2 with no stack trace. */
  async function failureOfCommand(command: string, bad: object) {
    const project = projectWith(bad);
    const { code, stdout, stderr } = await project.pwlabs([command]);
    expect({ code, stdout, left: project.resources() }, stderr).toEqual({ code: 2, stdout: '', left: [] });
    expect(stderr).not.toMatch(/\n +at |--verbose/);
    return stderr;
  }

  test('a missing image', async () => {
    const registry = await serve((_, response) => void response.writeHead(404).end());
    const image = `127.0.0.1:${registry}/missing:1`;
    expect(await failureOf({ image })).toMatch(new RegExp(`the image "${image}" could not be pulled[^]*docker login`));
  });

  test('a taken port', async () => {
    const host = await serve(() => {});
    expect(await failureOf({ image: IMAGES.redis, ports: { container: 6379, host } })).toContain(
      `container "bad" could not start: port ${host} is already taken.`,
    );
  });

  test('a container that exits, at once and with its last lines', async () => {
    const bad = shell('seq 100; echo password $DB_PASSWORD refused; exit 3', {
      ports: 80,
      environment: { DB_PASSWORD: 'hunter2' },
      startupTimeout: 600_000,
    });
    const stderr = await failureOfCommand('test', bad);
    expect(stderr).toMatch(/container "bad" exited with code 3\.\n {2}Its last lines:\n[\s\S]* 100\n/);
    expect(stderr).toMatch(/password •+ refused/);
    expect(stderr).not.toContain(' 50\n');
  });

  test('a container that exits after it was ready, while another is not', async () => {
    const bad = shell('until [ -f /end ]; do sleep 0.2; done; sleep 1; exit 5', { setup: ['touch /end'] });
    expect(await failureOf(bad)).toContain('container "bad" exited with code 5.');
  });

  test('a container that never gets ready, under `up` too', async () => {
    const bad = shell('echo ready; sleep 600', { waitFor: { log: 'ready', count: 2 }, startupTimeout: 2000 });
    expect(await failureOfCommand('up', bad)).toContain(
      [
        'pwlabs: container "bad" was not ready after 2 s: its log showed "ready" only 1 of 2 times.',
        '  Its last lines:',
        '    ready',
        '  Check containers.bad.waitFor, or raise containers.bad.startupTimeout.',
      ].join('\n'),
    );
  });

  test('a server that listens on its own loopback only', async () => {
    const bad = shell('httpd -f -p 127.0.0.1:80', { ports: 80, startupTimeout: 3000 });
    expect(await failureOf(bad)).toContain('it listened on port 80 of its own loopback only');
  });

  test('a setup command that fails', async () => {
    const bad = shell('sleep 600', { setup: ['true', 'echo no such table; exit 4'] });
    expect(await failureOf(bad)).toMatch(/exited with code 4\.\n.*\n +no such table\n.*containers\.bad\.setup\[1]/);
  });

  test('a command that does not exist', async () => {
    expect(await failureOf({ image: IMAGES.busybox, command: ['nope'] })).toMatch(/"bad" could not start: .*nope/);
  });

  test('a file that does not exist', async () => {
    const bad = { image: IMAGES.busybox, copyFiles: [{ source: 'seed.sql', target: '/seed.sql' }] };
    expect(await failureOf(bad)).toContain('containers.bad.copyFiles names seed.sql, which does not exist.');
  });
});

describe('with no engine, the run says what it tried and how to mend it', () => {
  async function failureWith(DOCKER_HOST: (dir: string) => string) {
    const project = createProject({ 'pwlabs.config.json': { containers: { db: { image: 'db' } } } }, { git: false });
    const { code, stderr } = await project.pwlabs(['test'], {
      env: { DOCKER_HOST: DOCKER_HOST(project.dir), HOME: project.dir },
    });
    expect(code).toBe(2);
    expect(stderr).toContain('Start Docker, or set DOCKER_HOST');
    return stderr;
  }

  test('a socket that does not exist', async () => {
    expect(await failureWith((dir) => `unix://${dir}/none`)).toMatch(
      /Tried:\n {2}unix:.*\/none: it does not exist\n {2}Start/,
    );
  });

  test('within 5 s, however many addresses are silent', async () => {
    const [first, second] = [await serve(() => {}), await serve(() => {})];
    const { dir } = createProject({ '.testcontainers.properties': `tc.host=tcp://127.0.0.1:${first}` }, { git: false });
    vi.stubEnv('DOCKER_HOST', `tcp://127.0.0.1:${second}`).stubEnv('HOME', dir);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await Promise.race([searchEngine(), setTimeout(5000, 'too late')])).toEqual({
      tried: [first, second].map((port) => `tcp://127.0.0.1:${port}: no answer within 3 s`),
    });
  });

  test('doctor fails for it only where containers are declared', async () => {
    const { dir } = createProject({}, { git: false });
    vi.stubEnv('DOCKER_HOST', `unix://${dir}/none`).stubEnv('HOME', dir);
    onTestFinished(() => void vi.unstubAllEnvs());
    const check = (containers: object) => checkContainers({ config: { containers }, dir });
    const finding = expect.stringContaining('none: it does not exist');
    expect(await check({ db: { image: 'db' } })).toMatchObject([{ status: 'fail', finding }]);
    expect(await check({})).toMatchObject([{ status: 'warn', finding }]);
  });

  test('an address of no known kind', async () => {
    expect(await failureWith(() => 'docker.sock')).toContain('docker.sock: it must start with unix://');
  });
});
