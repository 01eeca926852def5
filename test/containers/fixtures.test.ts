import { describe, expect, test } from 'vitest';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { containerProject, docker, imageMark, JSON_REPORT, resultsIn } from './support.js';

const HEADER = `
  import { execFileSync } from 'node:child_process';
  import fs from 'node:fs';
  import { expect, test } from 'pwlabs/containers';
  import { GenericContainer, Wait } from 'testcontainers';
  const { busybox, redis } = ${JSON.stringify(IMAGES)};
  const docker = (...args) => execFileSync('docker', args, { encoding: 'utf8' }).trim();
  const own = (...command) => docker(...command, '-qf', 'label=pwlabs.project=' + process.cwd()).split('\\n').filter(Boolean);
  const sh = (script) => ({ command: ['sh', '-c', script] });
`;
const CONFIG = { 'playwright.config.ts': `export default { timeout: 150_000, ${JSON_REPORT} };` };

describe.runIf(hasDocker())('the container fixtures', () => {
  test('every option reaches the engine, under plain Playwright', async () => {
    const project = containerProject({
      ...CONFIG,
      'data/file': 'data\n',
      'a.spec.ts': `${HEADER}
        test('options', async ({ useContainer, useNetwork }) => {
          const network = await useNetwork();
          const name = 'pwlabs-test-' + crypto.randomUUID();
          let [consumed, asked] = ['', false];
          execFileSync('tar', ['-cf', 'data.tar', 'data']);
          const container = await useContainer(busybox, {
            ports: [80, '53/udp'], environment: { A: 'b' }, entrypoint: ['sh', '-c'], command: ['echo hello; sleep 600'],
            name, labels: { team: 'shop' }, platform: 'linux', user: 'postgres', hostname: 'box', workingDir: '/tmp',
            privileged: false, defaultLogDriver: true, reuse: false, autoRemove: true, network, networkAliases: ['one', 'two'],
            extraHosts: [{ host: 'self', ipAddress: '127.0.0.1' }], tmpFs: { '/fast': 'rw' },
            bindMounts: [{ source: process.cwd() + '/data', target: '/mounted', mode: 'ro' }],
            ulimits: { nofile: { soft: 500, hard: 600 } }, securityOpt: ['no-new-privileges'],
            addedCapabilities: ['CHOWN'], droppedCapabilities: ['MKNOD'], ipcMode: 'shareable',
            healthCheck: { test: ['CMD', 'true'], interval: 5000 }, waitStrategy: Wait.forLogMessage('hello'),
            startupTimeout: 100_000, pullPolicy: { shouldPull: () => !(asked = true) }, sharedMemorySize: 2 ** 20,
            logConsumer: (stream) => stream.on('data', (text) => { consumed += text; }),
            copyFiles: [{ source: 'data/file', target: '/file' }], copyDirectories: [{ source: 'data', target: '/dir' }],
            copyContent: [{ content: 'text\\n', target: '/text' }],
            copyArchives: [{ tar: fs.createReadStream('data.tar'), target: '/tmp' }],
            copyToContainerOptions: { noOverwriteDirNonDir: true },
          });
          expect(JSON.parse(docker('inspect', name))[0]).toMatchObject({
            Config: { User: 'postgres', Hostname: 'box', WorkingDir: '/tmp', Labels: { team: 'shop' }, Healthcheck: { Interval: 5e9 } },
            HostConfig: {
              PortBindings: { '80/tcp': [{ HostIp: '127.0.0.1' }], '53/udp': [{ HostIp: '127.0.0.1' }] },
              Privileged: false, ExtraHosts: ['self:127.0.0.1'], Tmpfs: { '/fast': 'rw' }, CapAdd: ['CHOWN'], CapDrop: ['MKNOD'],
              Ulimits: [{ Soft: 500, Hard: 600 }], SecurityOpt: ['no-new-privileges'], IpcMode: 'shareable', ShmSize: 2 ** 20,
            },
            NetworkSettings: { Networks: { [network.getName()]: { Aliases: expect.arrayContaining(['one', 'two']) } } },
          });
          const { output } = await container.exec(['sh', '-c', 'cat /mounted/file /file /dir/file data/file /text; echo $A']);
          expect(output).toBe('data\\ndata\\ndata\\ndata\\ntext\\nb\\n');
          await expect.poll(() => [consumed, asked]).toEqual(['hello\\n', true]);
        });
        test('options that not every engine can honour', async ({ useContainer }) => {
          class Probe extends GenericContainer {
            async beforeContainerCreated() { throw new Error(JSON.stringify(this.hostConfig) + this.networkMode); }
          }
          const options = { privileged: true, resourcesQuota: { memory: 1, cpu: 1 }, networkMode: 'none', defaultLogDriver: true };
          const { message } = await useContainer(new Probe(busybox), options).catch((error) => error);
          expect(message).toMatch(/"Privileged":true,"Memory":1073741824,"NanoCpus":1000000000,"LogConfig".*none/);
        });
        test('a module keeps its class and its hooks', async ({ useContainer }) => {
          class Redis extends GenericContainer {
            #id;
            async beforeContainerCreated() { this.withExposedPorts(6379); }
            async containerCreated(id) { this.#id = id; }
            async start() { return Object.assign(await super.start(), { seen: this.#id }); }
          }
          const shared = new Redis(redis);
          for (const started of [await useContainer(shared), await useContainer(shared)]) {
            expect(started.seen).toBe(started.getId());
            expect(docker('inspect', '--format={{.HostConfig.PortBindings}}', started.getId())).toContain('127.0.0.1');
          }
        });
        test('bad input', async ({ useContainer, useContainerFromDockerFile, containers }) => {
          await expect(useContainer(busybox, { port: 80 })).rejects.toThrow(/"port" is not an option.*\\n.*"ports"/);
          await expect(useContainer(undefined)).rejects.toThrow('useContainer was given undefined');
          await expect(useContainerFromDockerFile('data')).rejects.toThrow('no Dockerfile "Dockerfile" inside data');
          for (const more of [{ ports: 80 }, { ports: 80, reuse: true }, { waitStrategy: Wait.forLogMessage('never') }]) {
            await expect(useContainer(busybox, { ...sh('echo broken; exit 3'), ...more }))
              .rejects.toThrow(/exited with code 3\\.\\n.*\\n +broken/);
          }
          await expect(useContainer(busybox, { ports: 80, startupTimeout: 200 })).rejects.toThrow(/did not get ready: .*200ms/);
          await expect(useContainer(busybox, { copyFiles: [{ source: 'none', target: '/a' }] })).rejects.toThrow('ENOENT');
          expect(() => containers.db).toThrow('Run the tests with \`pwlabs test\`');
          expect(own('ps', '-a')).toEqual([]);
        });`,
    });
    const { code, output } = await project.playwright(['test']);
    expect(code, output).toBe(0);
    expect(project.resources()).toEqual([]);
  });

  test("a test's containers are gone however it ends, a worker's serve all its tests, and a failed test gets their logs", async () => {
    const project = containerProject({
      ...CONFIG,
      'a.spec.ts': `${HEADER}
        // Torn down after the test's containers and before the worker's, so it sees what the test's end left.
        const watched = test.extend({
          left: [async ({}, use, info) => {
            await use();
            await info.attach('left', { body: String([...own('ps', '-a'), ...own('network', 'ls')].length) });
          }, { auto: true, timeout: 60_000 }],
        });
        const saying = (word) => ({ ...sh(\`echo \${word}; sleep 600\`), waitStrategy: Wait.forLogMessage(word) });
        watched('passes', async ({ useContainer, useNetwork }) => {
          const network = await useNetwork();
          await useContainer(redis, { network, networkAliases: ['cache'], ports: 6379 });
          const client = await useContainer(redis, { network, command: ['sleep', '600'] });
          expect((await client.exec('redis-cli -h cache ping')).output).toBe('PONG\\n');
        });
        watched('does not await', ({ useContainer }) => void useContainer(busybox));
        watched('stops in parallel', async ({ useContainer }) => {
          const all = await Promise.all([1, 2].map(() => useContainer(busybox)));
          let stopping = 0;
          for (const container of all) {
            container.stop = async () => {
              stopping++;
              await null;
              console.log('stopping together:', stopping);
              throw new Error('stuck');
            };
          }
        });
        watched('throws', async ({ useContainer }) => {
          await useContainer(busybox, saying('thrown'));
          throw new Error('no');
        });
        watched('times out while starting', async ({ useContainer }) => {
          const logConsumer = (stream) => stream.once('data', () => test.setTimeout(1));
          await useContainer(busybox, { ...saying('starting'), waitStrategy: Wait.forLogMessage('never'), logConsumer });
        });
        watched('times out before it is created', async ({ useContainer }) => {
          class Slow extends GenericContainer {
            async beforeContainerCreated() {
              test.setTimeout(1);
              await new Promise((resolve) => setTimeout(resolve, 500));
            }
          }
          await useContainer(new Slow(busybox));
        });`,
      Dockerfile: `FROM ${IMAGES.busybox}\nLABEL pwlabs-test=${imageMark()}`,
      'b.spec.ts': `${HEADER}
        const withBox = test.extend({
          box: [async ({ useWorkerContainer, useWorkerContainerFromDockerFile, useWorkerNetwork }, use) => {
            const network = await useWorkerNetwork();
            await useWorkerContainerFromDockerFile('.', undefined, { network });
            await use(await useWorkerContainer(busybox, { network }));
          }, { scope: 'worker' }],
        });
        async function log(box, word) {
          await box.exec(['sh', '-c', \`echo \${word} > /proc/1/fd/1\`]);
          await expect.configure({ timeout: 0 })(box).toMatchContainerLogMessage(word);
        }
        withBox('first', ({ box }) => log(box, 'first'));
        withBox('second', async ({ box }) => {
          await log(box, 'second');
          await expect(box).not.toMatchContainerLogMessage('first');
        });`,
    });
    const { output } = await project.pwlabs(['test', '--workers=1']);
    const log = `container log: ${IMAGES.busybox}`;
    const { first, second, ...others } = resultsIn(project.json('report.json'));
    const outcomes = Object.values(others).map(({ status, logs }) => [status, logs]);
    expect(outcomes, output).toEqual([
      ['passed', { left: '0' }],
      ['passed', { left: '0' }],
      ['passed', { left: '0' }],
      ['failed', { left: '0', [log]: 'thrown\n' }],
      ['timedOut', { left: '0', [log]: 'starting\n' }],
      ['timedOut', { left: '0' }],
    ]);
    expect(output.match(/stopping together: \d/g)).toEqual(['stopping together: 2', 'stopping together: 2']);
    expect(output).toContain('so it is removed by force: stuck');

    // Of a worker's container, a failed test gets only its own part of the log.
    expect([first.status, second.logs], output).toEqual(['passed', { [log]: 'second\n' }]);
    expect(second.error).toContain('Expected: not "first"');
    expect(project.resources()).toEqual([]);
  });

  test('two workers get one reused container, and one build of an unchanged context', async () => {
    const project = containerProject({
      ...CONFIG,
      'app/Dockerfile': `FROM ${IMAGES.busybox} AS first
        LABEL pwlabs-test=${imageMark()}
        ARG WORD
        COPY file /file
        RUN echo $WORD >> /file && cat /proc/sys/kernel/random/uuid > /build
        FROM first
        RUN echo the last words && exit 9`,
      'app/file': 'one\n',
      'a.spec.ts': `${HEADER}
        test.describe.configure({ mode: 'parallel' });
        async function meet(step, me) {
          fs.writeFileSync(step + me, '');
          await expect.poll(() => fs.existsSync(step + (1 - me)), { timeout: 0, intervals: [10] }).toBe(true);
        }
        for (const me of [0, 1]) {
          test('worker ' + me, async ({ useContainer, useContainerFromDockerFile }) => {
            const options = { buildArgs: { WORD: 'word' }, target: 'first' };
            await meet('start', me);
            const reused = await useContainer(redis, { ports: 6379, reuse: true });
            const built = await useContainerFromDockerFile('app', 'Dockerfile', options);
            fs.writeFileSync('seen' + me, reused.getId() + (await built.exec('cat /build')).output);
            expect((await built.exec('cat /file')).output).toBe('one\\nword\\n');
            await meet('built', me);
            if (me) return;
            fs.writeFileSync('app/file', 'two\\n');
            const again = await useContainerFromDockerFile('app', 'Dockerfile', options);
            expect((await again.exec('cat /file')).output).toBe('two\\nword\\n');
            await expect(useContainerFromDockerFile('app')).rejects.toThrow(/could not be built: .*code: 9[^]* the last words\\n/);
          });
        }`,
    });
    const { code, output } = await project.pwlabs(['test', '--workers=2']);
    expect(code, output).toBe(0);
    expect(project.read('seen0')).toBe(project.read('seen1'));
    expect(project.containers()).toHaveLength(1);
    expect(docker('inspect', '--format={{.State.Status}}', ...project.containers())).toBe('running');
  });
});

test('a run that uses no container never imports testcontainers', async () => {
  const project = createProject({
    'spy.js': `process.on('exit', () => {
      const loaded = Object.keys(require.cache).some((file) => file.includes('node_modules/testcontainers/'));
      require('node:fs').appendFileSync(__dirname + '/loaded', loaded + ' ');
    });`,
    'a.spec.ts': `import { test } from 'pwlabs/containers'; test('asks, and never calls', ({ useContainer }) => {});`,
  });
  const { code, output } = await project.pwlabs(['test'], {
    env: { NODE_OPTIONS: `--require "${project.path('spy.js')}"` },
  });
  expect(code, output).toBe(0);
  expect(project.read('loaded')).toMatch(/^(false ){3,}$/);
});
