import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { hasDocker, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { containerProject, imageMark, JSON_REPORT, PASSING, REDIS, resultsIn, shell } from './support.js';

describe.runIf(hasDocker())('declared containers', () => {
  test('the config, the web server and the tests reach a seeded PostgreSQL and a Redis', async () => {
    const project = containerProject(
      {
        'pwlabs.config.json': {
          containers: {
            db: {
              image: IMAGES.postgres,
              ports: 5432,
              setup: [['psql', '-c', 'create table t (n int)'], 'psql -c "insert into t values (42)"'],
              exports: { DATABASE_URL: 'postgres://postgres@{host}:{port}/postgres' },
            },
            cache: { ...REDIS, ports: ['53/udp', 6379], exports: { REDIS_PORT: '{port:6379}' } },
            client: {
              image: IMAGES.postgres,
              command: ['sleep', '600'],
              dependsOn: ['db', 'cache'],
              setup: ['psql -h db -Atc "select n from t" > /tmp/seen', 'redis-cli -h cache ping >> /tmp/seen'],
            },
          },
        },
        'server.js': `console.log('server sees', process.env.DATABASE_URL); setInterval(() => {}, 1000);`,
        'playwright.config.ts': `export default {
          metadata: { url: process.env.DATABASE_URL },
          webServer: { command: 'node server.js', wait: { stdout: /server sees postgres:/ } },
        };`,
        'a.spec.ts': `
          import { Client } from 'pg';
          import { expect, test } from 'pwlabs/containers';
          test('uses them', async ({ containers: { db, cache, client }, containers }) => {
            expect(test.info().config.metadata.url).toBe(\`postgres://postgres@\${db.host}:\${db.port}/postgres\`);
            const pg = new Client(process.env.DATABASE_URL);
            await pg.connect();
            expect((await pg.query('select n from t')).rows).toEqual([{ n: 42 }]);
            await pg.end();
            expect(process.env.REDIS_PORT).toBe(String(cache.ports[6379]));
            expect(await client.exec('cat /tmp/seen; echo $A >&2; exit 3', { env: { A: 'é' } }))
              .toMatchObject({ exitCode: 3, stdout: '42\\nPONG\\n', stderr: 'é\\n' });
            expect(await cache.logs()).toContain('Ready to accept connections');
            await expect(db).toBeContainerRunning();
            expect(cache).toBeContainerPort('53/udp');
            expect(db.getNetworkNames()).toEqual(cache.getNetworkNames());
            expect(() => client.port).toThrow('does not publish a port');
            expect(() => containers.dv).toThrow(/no declared container "dv"/);
          });`,
      },
      { name: 'é and space' },
    );
    const { code, output, stderr } = await project.pwlabs(['test'], { env: { DATABASE_URL: 'postgres://real' } });
    expect(code, output).toBe(0);
    expect(stderr).toMatch(/db +ready in [\d.]+ m?s \(starting .*, waiting .*, setting up .*\)/);
    expect(stderr).toMatch(/client +ready in .*queued/);
    expect(project.resources()).toEqual([]);
  });

  test('each kind of wait holds a container back until it is really ready, and independent ones start together', async () => {
    // Each is ready only after it has made /tmp/ready, which its setup then demands.
    const late = (before: string, after: string, more: object) =>
      shell(`${before}; sleep 1.5; touch /tmp/ready; ${after}; sleep 600`, { setup: ['test -f /tmp/ready'], ...more });
    const serveTmp = 'httpd -p 80 -h /tmp';
    const peer = (other: string) => shell('httpd -f -p 80', { waitFor: { command: `nc ${other} 80 </dev/null` } });
    const containers = {
      // Each of these two is ready only once it reaches the other.
      a: peer('b'),
      b: peer('a'),
      text: late('echo abc', 'echo "a.c (x"', { waitFor: { log: 'a.c (x' } }),
      count: late('echo up', 'echo up >&2', { waitFor: { log: 'up', count: 2 } }),
      pattern: late('echo port', 'echo port 1', { waitFor: { log: { pattern: '^port \\d$' } } }),
      regexp: late('echo up', 'echo UP', { waitFor: { log: 'REGEXP', count: 2 } }),
      http: late(serveTmp, 'true', { ports: 80, waitFor: { http: '/ready' } }),
      status: late(`touch /tmp/x; ${serveTmp}`, 'rm /tmp/x', {
        ports: [81, 80],
        waitFor: { http: { path: '/x', port: 80, status: 404 } },
      }),
      command: late('true', 'true', { waitFor: { command: ['test', '-f', '/tmp/ready'] } }),
      health: late('true', 'true', {
        healthCheck: { test: ['CMD-SHELL', 'test -f /tmp/ready'], interval: 300, retries: 1 },
        waitFor: { healthCheck: true },
      }),
      ports: late('true', serveTmp, { ports: [80] }),
      unpublished: late('true', serveTmp, { waitFor: { ports: [80] } }),
      'no-cat': late('true', serveTmp, {
        ports: [80],
        copyContent: [{ content: '', target: '/bin/cat', mode: 0o644 }],
      }),
    };
    const project = containerProject({
      'pwlabs.config.js': `module.exports = ${JSON.stringify({ containers }).replace('"REGEXP"', '/up/gi')}`,
    });
    const { error, running } = await project.provide();
    expect([error, Object.keys(running).sort()]).toEqual([undefined, Object.keys(containers).sort()]);
  });

  test('a build and the plain options reach the engine, with paths relative to the config', async () => {
    const name = `pwlabs-test-${crypto.randomUUID()}`;
    const project = containerProject({
      'app/Other.dockerfile': `FROM ${IMAGES.busybox} AS first
        LABEL pwlabs-test=${imageMark()}
        ARG WORD
        COPY . /app
        RUN echo $WORD > /word
        FROM first
        RUN false`,
      'app/.dockerignore': 'Other.dockerfile\nbig\n!big/keep',
      'app/big/drop': '',
      'app/big/keep': '',
      'data/file': 'data\n',
      'pwlabs.config.json': {
        containers: {
          app: {
            build: { context: 'app', dockerfile: 'Other.dockerfile', args: { WORD: 'built' }, target: 'first' },
            name,
            entrypoint: ['httpd'],
            command: ['-f', '-p', '8080'],
            ports: 8080,
            user: 'postgres',
            environment: { A: 'b' },
            networkAliases: ['alias'],
            bindMounts: [{ source: './data', target: '/mounted', mode: 'ro' }],
            copyFiles: [{ source: 'data/file', target: '/file' }],
            copyDirectories: [{ source: 'data', target: '/dir' }],
            copyArchives: [{ tar: 'data.tar', target: '/tmp' }],
            copyContent: [{ content: 'text\n', target: '/text' }],
          },
        },
      },
    });
    execFileSync('tar', ['-cf', 'data.tar', 'data'], { cwd: project.dir });
    const { code, output } = await project.pwlabs(['--pwlabs-config', '../pwlabs.config.json', 'up'], { cwd: 'data' });
    expect(code, output).toBe(0);
    expect(output).toMatch(/app +ready in .*building/);
    const script = 'cat /word /mounted/file /file /dir/file /tmp/data/file /text; echo $A; whoami; ls /app/big /app';
    const seen = execFileSync('docker', ['exec', name, 'sh', '-c', script], { encoding: 'utf8' });
    expect(seen.split(/\s+/).join(' ')).toBe('built data data data data text b postgres /app: big /app/big: keep ');
    const [{ HostConfig, NetworkSettings }] = JSON.parse(
      execFileSync('docker', ['inspect', name], { encoding: 'utf8' }),
    );
    expect(HostConfig.PortBindings['8080/tcp']).toEqual([{ HostIp: '127.0.0.1', HostPort: '0' }]);
    expect(Object.values(NetworkSettings.Networks)).toMatchObject([
      { Aliases: expect.arrayContaining(['app', 'alias']) },
    ]);
  });

  test('a failed test of an unchanged suite gets the log of its own time span, bounded and without secrets', async () => {
    const project = containerProject({
      'pwlabs.config.json': {
        containers: {
          web: shell('echo at the start; sleep 600', { environment: { API_TOKEN: 'hunter2' } }),
          doomed: shell('until [ -f /tmp/die ]; do sleep 0.1; done; echo farewell; exit 7'),
        },
      },
      'playwright.config.ts': `export default { ${JSON_REPORT} };`,
      'a.spec.ts': `
        import { expect, test } from '@playwright/test';
        import { test as ours, expect as ourExpect } from 'pwlabs/containers';
        import { execFileSync } from 'node:child_process';
        const docker = (...args) => execFileSync('docker', args, { encoding: 'utf8' }).trim();
        async function log(script) {
          const id = docker('ps', '-qf', 'label=pwlabs.name=web', '-f', 'label=pwlabs.project=' + process.cwd());
          const end = crypto.randomUUID();
          docker('exec', id, 'sh', '-c', \`(\${script}; echo \${end}) > /proc/1/fd/1\`);
          await expect.poll(() => docker('logs', '--tail=1', id), { timeout: 0 }).toBe(end);
        }
        test('passes', () => log('echo earlier'));
        test('fails', async () => { await log('echo during $API_TOKEN'); throw new Error('no'); });
        test('floods', async () => { await log('yes $(seq 100) | head -n 3000'); throw new Error('no'); });
        ours('kills', async ({ containers: { doomed } }) => {
          await doomed.exec('touch /tmp/die');
          await ourExpect.configure({ timeout: 0 })(doomed).toBeContainerStopped();
          throw new Error('no');
        });`,
    });
    const { code, stderr } = await project.pwlabs(['test']);
    const { passes, fails, floods, kills } = resultsIn(project.json('report.json'));
    expect(code).toBe(1);
    expect(passes.logs).toEqual({});
    expect(fails.logs).toEqual({ 'container log: web': expect.stringMatching(/^during •+\n[\w-]+\n$/) });
    expect(floods.logs['container log: web']).toHaveLength(64 * 1024 + 1);
    expect(kills.logs).toEqual({ 'container log: doomed': 'farewell\n' });
    expect(stderr).toMatch(/during the run, container "doomed" exited with code 7\.\n.*\n +farewell/);
    expect(project.resources()).toEqual([]);
  });

  test('reuse keeps a container between runs, and autoRemove: false leaves one stopped', async () => {
    const project = containerProject({
      'pwlabs.config.json': {
        containers: {
          kept: { ...REDIS, reuse: true },
          left: shell('sleep 600', { autoRemove: false }),
          passing: shell('sleep 600', { dependsOn: ['kept'], setup: ['nc kept 6379 </dev/null'] }),
        },
      },
      'a.spec.ts': PASSING,
    });
    expect(await project.pwlabs(['test'])).toMatchObject({ code: 0 });
    const kept = project.containers('pwlabs.name=kept');
    expect(await project.provide()).toMatchObject({
      error: undefined,
      output: expect.stringContaining('already running: kept'),
    });
    expect(project.containers('pwlabs.name=kept')).toEqual(kept);
    expect(project.containers('pwlabs.name=passing')).toEqual([]);
    const left = project.containers('pwlabs.name=left');
    expect(execFileSync('docker', ['inspect', '--format={{.State.Status}}', ...left], { encoding: 'utf8' })).toBe(
      'exited\n',
    );
  });
});

test('--list needs no engine, and a config that parses the variables loads', async () => {
  const project = createProject({
    'pwlabs.config.json': {
      containers: { web: { image: 'web', ports: 80, exports: { URL: 'http://{host}:{port}' } } },
    },
    'playwright.config.ts': `export default { use: { baseURL: new URL(process.env.URL).href } };`,
    'a.spec.ts': PASSING,
  });
  const { code, output } = await project.pwlabs(['test', '--list'], {
    env: { DOCKER_HOST: `unix://${project.path('none')}` },
  });
  expect(code, output).toBe(0);
  expect(output).toContain('Total: 1 test');
});
