// `down` removes every project's orphans, so the tests that make one are all in this file, and run in turn.
import { spawnSync } from 'node:child_process';
import { on, once } from 'node:events';
import { WebSocket } from 'undici';
import { describe, expect, onTestFinished, test } from 'vitest';
import { checkContainers } from '../../src/containers/doctor.js';
import { thisMachine } from '../../src/containers/labels.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { containerProject, docker, REDIS, shell } from './support.js';

const cache = { ...REDIS, exports: { REDIS_URL: 'redis://:hunter2@{host}:{port}' } };
const PRINTING = `import { test } from '@playwright/test'; test('prints', () => console.log('sees', process.env.REDIS_URL));`;
const upAt = async (project) => String((await project.provide({ up: true })).running.cache.ports['6379/tcp']);
const portIn = (output: string) => /@127\.0\.0\.1:(\d+)/.exec(output)?.[1];
const flags = (labels: object) => Object.entries(labels).map(([key, value]) => `--label=pwlabs.${key}=${value}`);
const deadOwnerIn = ({ dir }) => ({
  format: 1,
  project: dir,
  owner: crypto.randomUUID(),
  machine: thisMachine(),
  pid: spawnSync('true').pid,
});

describe.runIf(hasDocker())('up and down', () => {
  test('runs reuse what is up, and restart what changed or stopped, with what depends on it', async () => {
    const containers = {
      cache,
      seeded: shell('sleep 600', { copyFiles: [{ source: 'seed', target: '/seed' }] }),
      app: shell('sleep 600', { dependsOn: ['seeded'] }),
    };
    const project = containerProject({
      'pwlabs.config.json': { containers },
      seed: 'one',
      'a.spec.ts': PRINTING,
      'spy.js': `process.on('exit', () => Object.keys(require.cache).join().includes('/testcontainers/') && console.log('imported'));`,
    });
    const idOf = (name: string) => project.containers(`pwlabs.name=${name}`).join();
    async function restartedBy(start: () => Promise<{ code?: number | null; error?: string; output: string }>) {
      const before = Object.keys(containers).map(idOf);
      const { code = 0, error, output } = await start();
      expect([code, error], output).toEqual([0, undefined]);
      return { output, names: Object.keys(containers).filter((name, index) => idOf(name) !== before[index]) };
    }

    const [up, second] = await Promise.all([project.pwlabs(['up']), project.pwlabs(['up'])]);
    expect([up.code, second.code, project.resources().length], up.output + second.output).toEqual([0, 0, 4]);
    expect(up.output).toMatch(/REDIS_URL=redis:\/\/:•+@/);

    const env = { NODE_OPTIONS: `--require "${project.path('spy.js')}"` };
    const warm = await restartedBy(() => project.pwlabs(['test'], { env }));
    expect(warm.names).toEqual([]);
    expect(portIn(warm.output)).toBe(portIn(up.output));
    expect(warm.output).not.toContain('imported');

    project.write({ seed: 'three' });
    expect((await restartedBy(project.provide)).names).toEqual(['seeded', 'app']);

    docker('kill', idOf('app'));
    project.write({ 'pwlabs.config.json': { containers: { ...containers, cache: { ...cache, user: 'postgres' } } } });
    expect((await restartedBy(() => project.provide({ up: true }))).names).toEqual(['cache', 'app']);
    expect(project.resources()).toHaveLength(4);

    project.write({ 'pwlabs.config.json': '{ broken' });
    const { stderr } = await project.pwlabs(['down']);
    expect(stderr).toContain('removed 3 containers and 1 network of this project');
    expect(project.resources()).toEqual([]);
  });

  test('a burn-in after `up` repeats its tests on the containers that are up, and leaves them running', async () => {
    const project = containerProject({ 'pwlabs.config.json': { containers: { cache } } }, { git: true });
    const port = await upAt(project);
    const before = project.resources();
    project.write({ 'a.spec.ts': PRINTING });
    const { code, output } = await project.pwlabs(['burn-in', '--repeat-each=2']);
    expect(code, output).toBe(0);
    expect(output.match(/(?<=sees redis:.*@127\.0\.0\.1:)\d+/g)).toEqual(Array(2).fill(port));
    expect([before.length, project.resources()]).toEqual([2, before]);
  });

  test('with withPwlabs, plain Playwright gets the variables of `up`, or is told to run it', async () => {
    const project = containerProject({
      'pwlabs.config.json': { containers: { cache } },
      'server.js': `console.log('server sees', process.env.REDIS_URL); setInterval(() => {}, 1000);`,
      'playwright.config.ts': `import { withPwlabs } from 'pwlabs';
        export default withPwlabs({ webServer: { command: 'node server.js', wait: { stdout: /sees redis:/ } } });`,
      'a.spec.ts': PRINTING,
    });
    const [before, list] = await Promise.all([project.playwright(['test']), project.playwright(['test', '--list'])]);
    expect(before).toMatchObject({ code: 1, output: expect.stringMatching(/not running.*: cache\.\n.*pwlabs up/) });
    expect(list.code, list.output).toBe(0);

    const port = await upAt(project);
    const { code, output } = await project.playwright(['test']);
    expect(code, output).toBe(0);
    expect(output).toContain(`sees redis://:hunter2@127.0.0.1:${port}`);
    expect(project.containers()).toHaveLength(1);
  });

  test("an editor's long-lived server tells its tests to run `up`, and finds the containers afterwards", async () => {
    const project = containerProject({
      'pwlabs.config.json': { containers: { cache } },
      'playwright.config.ts': `import { withPwlabs } from 'pwlabs'; export default withPwlabs({});`,
      'a.spec.ts': PRINTING,
    });
    const server = project.startNode([require.resolve('@playwright/test/cli'), 'test-server', '--host=127.0.0.1']);
    const socket = new WebSocket(/ws:\S+/.exec(await server.waitFor(/ws:\S+\n/))?.[0] ?? '');
    await once(socket, 'open');
    async function call(method: string, params = {}) {
      let heard = '';
      socket.send(JSON.stringify({ id: 1, method, params }));
      for await (const [{ data }] of on(socket, 'message')) {
        heard += data;
        if (JSON.parse(data).id) break;
      }
      return heard;
    }

    await call('initialize', { interceptStdio: true });
    expect(await call('listTests')).toContain('"title":"prints"');
    expect(await call('runTests', { locations: ['a.spec'] })).toContain('Run `npx pwlabs up` first');
    const port = await upAt(project);
    expect(portIn(await call('runTests', { locations: ['a.spec'] }))).toBe(port);
    socket.close();
  });

  test('down removes the orphans that doctor finds, and nothing else', async () => {
    const [project, other] = [containerProject({}), containerProject({})];
    const create = (labels: object) => docker('create', ...flags(labels), IMAGES.busybox).slice(0, 12);
    const dead = deadOwnerIn(other);
    const spared = [
      create({ ...dead, pid: process.pid }),
      create({ ...dead, keep: 'up' }),
      create({ ...dead, machine: 'elsewhere' }),
      create({ ...dead, format: 2 }),
    ];
    const [live, unlabelled] = [create({ ...dead, project: project.dir, pid: process.pid }), create({})];
    onTestFinished(() => void docker('rm', unlabelled));
    create({ format: 1, project: project.dir, keep: 'reuse' });
    create(dead);
    docker('network', 'create', ...flags(dead), `pwlabs-test-${dead.owner}`);

    const checks = await checkContainers({ config: { containers: {} }, dir: project.dir });
    expect(checks).toMatchObject([{ status: 'ok' }, { status: 'warn', cure: 'Run `pwlabs down`.' }]);
    const { code, stderr } = await project.pwlabs(['down']);
    expect(code, stderr).toBe(0);
    expect(stderr).toContain('left 1 container to a run that is still going');
    expect(other.resources().sort()).toEqual(spared.sort());
    expect(project.resources()).toEqual([live]);
    expect(docker('inspect', '--format={{.State.Status}}', unlabelled)).toBe('created');
  });

  test("a run first removes its project's orphans, which may hold a name that it needs", async () => {
    const name = `pwlabs-test-${crypto.randomUUID()}`;
    const project = containerProject({ 'pwlabs.config.json': { containers: { box: shell('sleep 600', { name }) } } });
    docker('create', `--name=${name}`, ...flags(deadOwnerIn(project)), IMAGES.busybox);
    expect([(await project.provide()).error, project.resources()]).toEqual([undefined, []]);
  });

  test('a run that waits for an `up` which is then killed does not take its half-ready containers', async () => {
    const box = shell('sleep 600', {
      bindMounts: [{ source: '.', target: '/project' }],
      setup: ['mkdir /project/first && sleep 600; touch /project/seeded'],
    });
    const project = containerProject({ 'pwlabs.config.json': { containers: { box } } });
    const up = project.start(['up']);
    await expect.poll(() => project.exists('first')).toBe(true);
    const run = project.start(['test', '--pass-with-no-tests']);
    await run.waitFor('waiting for another pwlabs command');
    up.kill('SIGKILL');
    const { code, output } = await run.done;
    expect([code, project.exists('seeded'), project.resources()], output).toEqual([0, true, []]);
  });

  test('up with nothing declared says so', async () => {
    const { code, stderr } = await containerProject({}).pwlabs(['up']);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('declares no containers') });
  });
});
