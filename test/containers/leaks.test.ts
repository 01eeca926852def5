import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { containerProject, docker, imageMark, ownTemp, serve, shell } from './support.js';

const BOX = { 'pwlabs.config.json': { containers: { box: shell('sleep 600') } } };
const NEVER_READY = shell('sleep 600', { waitFor: { log: 'never' }, startupTimeout: 600_000 });

/** For a run that could not clean up itself. */
const WITHIN_10_S = { interval: 500, timeout: 10_000 };

const holding = (then: string) => `
  import { test } from 'pwlabs/containers';
  test.setTimeout(0);
  test('holds', async ({ useContainer, useNetwork, useWorkerContainer }) => {
    await Promise.all([useContainer('${IMAGES.busybox}', { network: await useNetwork() }), useWorkerContainer('${IMAGES.busybox}')]);
    console.log('holding');
    ${then}
  });`;
const HANG = 'await new Promise(() => {});';

test('kill -9 while the engine is still being asked leaves no scratch folder', async () => {
  const temp = ownTemp();
  let filesAtKill: string[] = [];
  const port = await serve(() => {
    filesAtKill = temp.files();
    run.killGroup('SIGKILL');
  });
  const project = createProject(BOX, { git: false });
  const run = project.start(['test'], {
    env: { ...temp.env, DOCKER_HOST: `tcp://127.0.0.1:${port}`, HOME: project.dir },
  });
  await run.done;
  expect(filesAtKill).toEqual([expect.stringMatching(/^pwlabs-run-/)]);
  await expect.poll(temp.files).toEqual([]);
});

describe.runIf(hasDocker())('nothing is left', () => {
  test('after Ctrl-C while one container waits, one is set up, one is pulled and one is built', async () => {
    let isPulling = false;
    const registry = await serve(() => {
      isPulling = true;
    });
    const mark = imageMark();
    const containers = {
      waiting: NEVER_READY,
      seeding: shell('sleep 600', { setup: ['sleep 600'] }),
      pulling: { image: `127.0.0.1:${registry}/slow:1` },
      building: { build: { context: '.' } },
    };
    const project = containerProject({
      'pwlabs.config.json': { containers },
      Dockerfile: `FROM ${IMAGES.busybox}\nLABEL pwlabs-test=${mark}\nRUN sleep 600`,
    });
    const builders = (...flags: string[]) => docker('ps', ...flags, '--quiet', '--filter', `label=pwlabs-test=${mark}`);
    const run = project.start(['test'], { env: { DOCKER_BUILDKIT: '0' } });
    await expect
      .poll(() => isPulling && project.containers().length === 2 && builders() !== '', { interval: 500 })
      .toBe(true);
    run.killGroup('SIGINT');
    expect(await run.done).toMatchObject({ code: 130 });
    expect(project.resources()).toEqual([]);
    await expect.poll(() => builders('--all'), { interval: 500 }).toBe('');
  });

  test('after SIGTERM during a test, with Ryuk on, whose image is not needed', async () => {
    let pulls = 0;
    const registry = await serve((_, response) => void response.writeHead(404).end(String(++pulls)));
    const env = { TESTCONTAINERS_RYUK_DISABLED: undefined, RYUK_CONTAINER_IMAGE: `127.0.0.1:${registry}/ryuk:1` };
    const project = containerProject({ ...BOX, 'a.spec.ts': holding(HANG) });
    const run = project.start(['test'], { env });
    await run.waitFor('holding');
    expect([project.resources().length, pulls]).toEqual([5, 0]);
    run.kill('SIGTERM');
    expect(await run.done).toMatchObject({ code: 143 });
    expect(project.resources()).toEqual([]);
  });

  test('after a worker crashes under plain Playwright', async () => {
    const project = containerProject({ 'a.spec.ts': holding(`process.kill(process.pid, 'SIGKILL');`) });
    expect(await project.playwright(['test'])).toMatchObject({ code: 1, output: expect.stringContaining('SIGKILL') });
    await expect.poll(project.resources, WITHIN_10_S).toEqual([]);
  });

  test("after kill -9 of pwlabs' process group, even while a hook keeps the worker alive", async () => {
    const project = containerProject({
      ...BOX,
      'a.spec.ts': `${holding(HANG)}
        test.afterEach(async () => {
          while (!require('node:fs').existsSync('done')) await new Promise((resolve) => setTimeout(resolve, 100));
        });`,
    });
    const run = project.start(['test']);
    await run.waitFor('holding');
    run.killGroup('SIGKILL');
    await expect
      .poll(project.resources, WITHIN_10_S)
      .toEqual([])
      .finally(() => project.write({ done: '' }));
    await run.done;
  });

  test('after a second Ctrl-C kills a stuck worker with all its descendants', async () => {
    const project = containerProject({
      'a.spec.ts': holding('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'),
    });
    const run = project.start(['test']);
    await run.waitFor('holding');
    const impatient = setInterval(() => run.kill('SIGINT'), 700);
    await run.done.finally(() => clearInterval(impatient));
    await expect.poll(project.resources, WITHIN_10_S).toEqual([]);
  });

  test('after kill -9 of `up` before all is ready, and no file either', async () => {
    const project = containerProject({ 'pwlabs.config.json': { containers: { box: NEVER_READY } } });
    const temp = ownTemp();
    const run = project.start(['up'], temp);
    await expect.poll(project.containers, { interval: 200 }).toHaveLength(1);
    expect(temp.files().map(path.extname).sort()).toEqual(['.lock', '.unfinished']);
    run.kill('SIGKILL');
    await expect.poll(() => [...project.resources(), ...temp.files()], { interval: 500 }).toEqual([]);
  });
});
