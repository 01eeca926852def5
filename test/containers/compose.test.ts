import { execFileSync } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { examplesIn } from '../support/docs.js';
import { hasDocker, IMAGES, isPresent } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { composes, withOnly } from './clients.js';
import { containerProject, docker, imageMark, JSON_REPORT, ownTemp, PASSING, resultsIn, serve } from './support.js';

const found = composes();
const { env } = found[0] ?? {};

const script = (command: string, more = {}) => ({ image: IMAGES.busybox, command: ['sh', '-c', command], ...more });
const healthcheck = (command: string, retries = 300) => ({ test: ['CMD-SHELL', command], interval: '200ms', retries });
const CACHE = { service: 'redis', ports: [6379], exports: { REDIS_URL: 'redis://{host}:{port}' } };

function stackProject(services: object, config = {}, files = {}, rest = {}) {
  return containerProject(
    {
      'compose.yaml': { services, ...rest },
      'pwlabs.config.json': { ...config, compose: { file: 'compose.yaml', ...config.compose } },
      'a.spec.ts': PASSING,
      ...files,
    },
    { name: "it's $HOME" },
  );
}

test('a change to a Compose file selects every spec for burn-in', async () => {
  const project = createProject({
    'pwlabs.config.json': { compose: { file: 'compose.yaml' } },
    'compose.yaml': '',
    'a.spec.ts': PASSING,
  });
  project.write({ 'compose.yaml': 'services: {}' });
  const { selected } = JSON.parse((await project.pwlabs(['burn-in', '--dry-run', '--json'])).stdout);
  expect(selected).toMatchObject([{ file: 'a.spec.ts' }]);
});

describe.runIf(hasDocker() && isPresent('Compose', found.length > 0))('a Compose stack', () => {
  const fullProject = () =>
    stackProject(
      {
        redis: { image: IMAGES.redis, volumes: ['data:/data'] },
        migrate: script('echo migrated > /data/state', { volumes: ['data:/data'] }),
        web: {
          build: 'web',
          ports: ['80'],
          environment: { WORD: `\${WORD}` },
          depends_on: { migrate: { condition: 'service_completed_successfully' } },
        },
        slow: script('sleep 1; touch /data/slow; sleep 600', {
          volumes: ['data:/data'],
          healthcheck: healthcheck('test -f /data/slow'),
          profiles: ['on'],
        }),
        off: script('exit 1', { profiles: ['off'] }),
      },
      {
        compose: { file: ['compose.yaml', 'more.yaml'], profiles: ['on'], envFiles: ['stack.env'] },
        containers: {
          cache: { ...CACHE, setup: ['redis-cli set seeded yes'] },
          web: { service: 'web', ports: 80, waitFor: { http: '/word' } },
          migration: { service: 'migrate' },
          client: { image: IMAGES.redis, dependsOn: ['cache'], setup: ['redis-cli -h cache set reached yes'] },
        },
      },
      {
        'more.yaml': { services: { web: { environment: { MORE: 'two' } } } },
        'stack.env': 'WORD=one\n',
        'web/Dockerfile': `FROM ${IMAGES.busybox}\nLABEL pwlabs-test=${imageMark()}\nCMD echo $WORD $MORE > /word; httpd -f`,
        'playwright.config.js': `module.exports = { ${JSON_REPORT} };`,
        'a.spec.ts': `import { expect, test } from 'pwlabs';
          test('uses them', async ({ containers: { cache, web }, request }) => {
            expect(process.env.REDIS_URL).toBe('redis://127.0.0.1:' + cache.port);
            expect((await cache.exec('redis-cli mget seeded reached; cat /data/slow /data/state')).output).toBe('yes\\nyes\\nmigrated\\n');
            expect(await (await request.get('http://' + web.host + ':' + web.port + '/word')).text()).toBe('one two\\n');
            expect((await cache.exec('wget -qO- http://web/word')).output).toBe('one two\\n');
          });
          test('fails', async ({ containers: { cache } }) => {
            await cache.exec('echo a clue > /proc/1/fd/1');
            await expect(cache).toMatchContainerLogMessage('a clue');
            throw new Error('on purpose');
          });`,
      },
      { volumes: { data: null } },
    );

  test('starts, and its services have all that other containers do', async () => {
    const project = fullProject();
    const { code, output } = await project.pwlabs(['test'], { env });
    expect(code, output).toBe(1);
    expect(resultsIn(project.json('report.json')), output).toMatchObject({
      'uses them': { status: 'passed' },
      fails: { logs: { 'container log: cache': expect.stringContaining('a clue') } },
    });
    expect(output).not.toContain('warning');
    expect(project.resources()).toEqual([]);
  });

  test.each(found.slice(1))('starts the same with $name', async ({ env }) => {
    const { error, output, running } = await fullProject().provide({ up: true, env });
    expect([error, output.includes('warning')], output).toEqual([undefined, false]);
    const script = 'redis-cli mget seeded reached; cat /data/slow /data/state; wget -qO- http://web/word';
    expect(docker('exec', running.cache.id, 'sh', '-c', script)).toBe('yes\nyes\nmigrated\none two');
    expect(await (await fetch(`http://127.0.0.1:${running.web.ports['80/tcp']}/word`)).text()).toBe('one two\n');
  });

  test.each(found)("with $name leaves the user's own stack and volumes alone", async ({ name, env }) => {
    const id = `mine-${crypto.randomUUID().slice(0, 8)}`;
    const project = stackProject(
      {
        box: script('cat /named/mark; echo x >> /named/mark; sleep 600', { volumes: ['named:/named', 'outer:/outer'] }),
      },
      { containers: { box: { service: 'box', setup: ['test "$(cat /named/mark)" = x', 'touch /outer/seen'] } } },
      {},
      {
        volumes: { named: { name: id }, outer: { name: `${id}-outer`, external: true } },
        networks: { default: { name: id } },
      },
    );
    const mine = { ...env, COMPOSE_PROJECT_NAME: id };
    const [program, ...words] = name.split(' ');
    const compose = (...args) =>
      execFileSync(program, [...words, ...args], { cwd: project.dir, env: { ...process.env, ...mine }, stdio: 'pipe' });
    docker('volume', 'create', `${id}-outer`);
    onTestFinished(() => {
      compose('down', '--volumes', '--timeout=0');
      docker('volume', 'rm', `${id}-outer`);
    });
    compose('up', '--detach');
    const box = docker('ps', '--quiet', '--filter', `label=com.docker.compose.project=${id}`);

    expect((await project.provide({ env: mine })).error).toBeUndefined();
    await project.pwlabs(['down'], { env: mine });
    expect(docker('exec', box, 'sh', '-c', 'cat /named/mark; ls /outer')).toBe('x\nseen');
    expect(project.resources()).toEqual([]);
  });

  test("of the manual's example serves runs after `up`, is replaced when it changes or stops, and goes with `down`", async () => {
    const examples = Object.entries(examplesIn('docs/compose.md'));
    const project = containerProject({
      ...Object.fromEntries(examples.map(([file, code]) => [file, code.replaceAll('redis:7', IMAGES.redis)])),
      'playwright.config.ts': `import { withPwlabs } from 'pwlabs'; export default withPwlabs({});`,
    });
    const run = async (...args) => {
      const { code, output } = await project.pwlabs(args, { env });
      expect(code, output).toBe(0);
      return output;
    };
    expect((await project.playwright(['test'], { env })).output).toContain(
      'not running, or have changed: cache, seed, the Compose stack',
    );
    expect(await run('up')).toMatch(/REDIS_URL=redis:\/\/127.0.0.1:\d+/);
    const first = project.containers();
    expect(await run('test')).toContain('already running: Compose stack, cache');
    expect(await project.playwright(['test'], { env })).toMatchObject({ code: 0 });
    expect(project.containers()).toEqual(first);

    project.write({ 'compose.yaml': project.read('compose.yaml').replace('interval: 1s', 'interval: 900ms') });
    expect((await project.provide({ env })).output).toContain('removing what has changed or stopped: Compose stack');
    docker('stop', ...project.containers('pwlabs.name=cache'));
    expect((await project.provide({ env, up: true })).output).toContain(
      'removing what has changed or stopped: Compose stack',
    );
    expect(project.containers().filter((id) => !first.includes(id))).toHaveLength(first.length);
    await run('down');
    expect(project.resources()).toEqual([]);
  });

  test('starts only the services that are named, whatever their profile, and keeps them for `reuse`', async () => {
    const project = stackProject(
      { redis: { image: IMAGES.redis }, asked: script('sleep 600', { profiles: ['p'] }), other: script('exit 1') },
      { compose: { services: ['asked'] }, containers: { cache: { ...CACHE, reuse: true } } },
    );
    expect((await project.provide({ env })).error).toBeUndefined();
    expect(project.containers()).toHaveLength(2);
    expect((await project.provide({ env })).output).toContain('already running');
  });

  test('is removed with its files after kill -9, while Compose waits for a service and a build', async () => {
    const mark = imageMark();
    const waiting = stackProject(
      {
        never: script('sleep 600', { healthcheck: healthcheck('false', 3000), volumes: ['data:/data'] }),
        after: script('sleep 600', { depends_on: { never: { condition: 'service_healthy' } } }),
      },
      {},
      {},
      { volumes: { data: null } },
    );
    const building = stackProject(
      { slow: { build: '.' } },
      {},
      { Dockerfile: `FROM ${IMAGES.busybox}\nRUN sleep 600; echo ${mark}` },
    );
    const processes = () => execFileSync('ps', ['-eo', 'args'], { encoding: 'utf8' }).split('\n');
    const left = () =>
      processes().filter((line) => [mark, waiting.dir, building.dir].some((word) => line.includes(word)));
    const temp = ownTemp();
    const runs = [waiting, building].map((project) => project.start(['test'], { env: { ...env, ...temp.env } }));
    await expect
      .poll(() => waiting.containers().length > 0 && left().some((line) => line.includes(mark)), { interval: 500 })
      .toBe(true);
    expect(temp.files().filter((name) => /^pwlabs-run-|\.override$/.test(name))).toHaveLength(4);
    for (const run of runs) run.kill('SIGKILL');
    await expect
      .poll(() => [...waiting.resources(), ...building.resources(), ...left(), ...temp.files()], {
        interval: 500,
        timeout: 20_000,
      })
      .toEqual([]);
  });

  test('follows a service to its new port when it restarts before it is ready', async () => {
    const web = script('[ -f /tried ] && exec httpd -f; touch /tried; sleep 2; exit 1', { restart: 'on-failure' });
    const project = stackProject({ web }, { containers: { web: { service: 'web', ports: 80 } } });
    const { error, running } = await project.provide({ env, up: true });
    expect(error).toBeUndefined();
    expect((await fetch(`http://127.0.0.1:${running.web.ports['80/tcp']}/tried`)).status).toBe(200);
  });

  test("that is built from the project's folder outlasts what a run writes there", async () => {
    const Dockerfile = `FROM ${IMAGES.busybox}\nLABEL pwlabs-test=${imageMark()}`;
    const off = { image: IMAGES.busybox, profiles: ['off'], env_file: 'absent.env' };
    const project = stackProject({ app: { build: '.' }, off }, { compose: { services: ['app'] } }, { Dockerfile });
    if (found[0].name === 'docker-compose') project.write({ 'absent.env': '' });
    const up = async () => (await project.provide({ env, up: true })).output;
    await up();
    project.write({ 'test-results/.last-run.json': '' });
    expect(await up()).toContain('already running: Compose stack');
    project.write({ 'source.js': '' });
    expect(await up()).toContain('removing what has changed');
  });

  test('names a service that failed during a run, even one that passed', async () => {
    const project = stackProject(
      {
        box: script('sleep 600', { volumes: ['data:/d'] }),
        job: script('until [ -f /d/go ]; do sleep 0.1; done; echo lost; exit 7', { volumes: ['data:/d'] }),
      },
      { containers: { box: { service: 'box' } } },
      {
        'a.spec.ts': `import { test } from 'pwlabs';
          test('passes', async ({ containers }) => { await containers.box.exec('touch /d/go; sleep 2'); });`,
      },
      { volumes: { data: null } },
    );
    expect((await project.pwlabs(['test'], { env })).stderr).toMatch(
      /during the run, service "job" exited with code 7\.\n.*\n +lost/,
    );
  });

  test('is checked by doctor, which also notices a file that is not used', async () => {
    const project = stackProject({ redis: { image: IMAGES.redis } });
    const doctor = async () => {
      const { status, finding } = (await project.check(env)).checks.find(({ name }) => name === 'Compose');
      return `${status}: ${finding}`;
    };
    expect(await doctor()).toMatch(/^ok: docker.compose \S+ finds 1 service/);
    project.write({ 'compose.yaml': 'services: [' });
    expect(await doctor()).toMatch(/^fail: Compose could not read its files/);
    project.write({ 'pwlabs.config.json': {} });
    expect(await doctor()).toBe('warn: compose.yaml is not used');
  });

  describe('that cannot start says why, and leaves nothing', () => {
    async function failureOf(services: object, config = {}, variables = env) {
      const project = stackProject(services, config);
      const { error } = await project.provide({ env: variables });
      expect(project.resources(), error).toEqual([]);
      return error;
    }

    /** A service that never gets ready, and has a long time for it, keeps the stack waiting until `box` is judged. */
    const afterShortWait = (box: object) =>
      failureOf(
        { box, slow: script('sleep 600', { healthcheck: healthcheck('false', 3000) }) },
        { compose: { startupTimeout: 1000 }, containers: { slow: { service: 'slow', startupTimeout: 60_000 } } },
      );

    test.each(found)('a one-off service that fails, with $name', async ({ env }) => {
      const job = script('echo $$DB_PASSWORD refused; exit 3', { environment: { DB_PASSWORD: 'hunter2' } });
      const app = script('sleep 600', { depends_on: { job: { condition: 'service_completed_successfully' } } });
      expect(await failureOf({ app, job }, {}, env)).toMatch(/service "job" exited with code 3\.\n.*\n +•+ refused/);
    });

    test('an unhealthy service, and one that takes too long', async () => {
      const box = (retries) => script('sleep 600', { healthcheck: healthcheck('echo no disk; false', retries) });
      expect(await failureOf({ box: box(2) })).toContain(
        'service "box" was not ready: its health was "unhealthy" (no disk).',
      );
      expect(await afterShortWait(box(3000))).toMatch(
        /service "box" was not ready after 1 s: [\s\S]*raise compose\.startupTimeout/,
      );
    });

    test('a service in a loop of crashes', async () => {
      const box = script('echo bad config; exit 1', { restart: 'always' });
      expect(await afterShortWait(box)).toMatch(/it kept restarting\.\n.*\n +bad config/);
    });

    test('a job that ends without the line that is waited for', async () => {
      const containers = { job: { service: 'job', waitFor: { log: 'migrated' } } };
      expect(await failureOf({ job: script('echo skipped') }, { containers })).toContain(
        'its log never showed "migrated"',
      );
    });

    test.each(found)('a dependency that never ends, with $name', async ({ env }) => {
      const app = script('sleep 600', { depends_on: { job: { condition: 'service_completed_successfully' } } });
      expect(await failureOf({ app, job: script('sleep 600') }, { compose: { startupTimeout: 2000 } }, env)).toContain(
        'Compose had not started every service after 2 s.',
      );
    });

    test.each(found)('a taken port, with $name', async ({ env }) => {
      const port = await serve(() => {});
      const redis = { image: IMAGES.redis, ports: [`127.0.0.1:${port}:6379`] };
      expect(await failureOf({ redis }, {}, env)).toContain(`port ${port} is already taken`);
    });

    test.each([
      [
        { containers: { cache: { service: 'rediss' } } },
        /containers\.cache\.service names "rediss"[\s\S]*Did you mean "redis"/,
      ],
      [{ compose: { file: 'gone.yaml' } }, /compose\.file names gone\.yaml, which is not a file/],
    ])('%j', async (config, message) => {
      expect(await failureOf({ redis: { image: IMAGES.redis } }, config)).toMatch(message);
    });

    test('no Compose', async () => {
      expect(await failureOf({}, {}, withOnly([]))).toContain('neither `docker compose` nor `docker-compose` runs');
    });
  });
});
