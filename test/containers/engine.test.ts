import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { createServer } from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findEngine } from '../../src/containers/engine/find.js';
import { hasDocker, hasRegistry, IMAGES } from '../support/parts.js';
import { createProject } from '../support/project.js';
import { containerProject, docker, imageMark, PASSING, serve } from './support.js';

const USING_FIXTURE = `import { test } from 'pwlabs'; test('starts one', ({ useContainer }) => useContainer('${IMAGES.busybox}').then(() => {}));`;
const socketPath = async () => (await findEngine()).url.replace('unix://', '');

function boxProject(box: object = { image: IMAGES.busybox }, files = {}) {
  return containerProject({ 'pwlabs.config.json': { containers: { box } }, 'a.spec.ts': PASSING, ...files });
}

async function expectToPass(project, env = {}, command = 'test') {
  const { code, output } = await project.pwlabs([command], { env });
  expect(code, output).toBe(0);
  return output;
}

/** Whether a start in this process pulls. Credentials need a command: Testcontainers reads them only as it loads. */
async function pulls(project) {
  const { error, output } = await project.provide();
  expect(error).toBeUndefined();
  return output.includes('pulling');
}

describe.runIf(hasDocker())('the engine', () => {
  test("is that of Docker's current context, for declared containers and for fixtures", async () => {
    const project = boxProject(undefined, { 'a.spec.ts': USING_FIXTURE });
    const config = ['--config', project.path('.docker')];
    docker(...config, 'context', 'create', 'colima', '--docker', `host=${(await findEngine()).url}`);
    project.write({ '.docker/config.json': { currentContext: 'colima' } });
    const env = { DOCKER_HOST: undefined, DOCKER_CONFIG: undefined, HOME: project.dir };
    await expectToPass(project, env);
    expect((await project.check(env)).checks[0].finding).toContain(`(Docker's context "colima")`);
    const { stderr } = await project.pwlabs(['test'], { env: { ...env, DOCKER_CONTEXT: 'gone' } });
    expect(stderr).toContain('DOCKER_CONTEXT is "gone", and Docker has no such context.');
  });

  test('is reached over TLS for any value of DOCKER_TLS_VERIFY, with the certificates of ~/.docker', async () => {
    const project = boxProject(undefined, { 'a.spec.ts': USING_FIXTURE, '.docker/config.json': {} });
    const selfSigned =
      'req -x509 -newkey rsa:2048 -nodes -subj /CN=engine -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem';
    execFileSync('openssl', selfSigned.split(' '), { cwd: project.path('.docker'), stdio: 'ignore' });
    const [cert, key] = [project.read('.docker/cert.pem'), project.read('.docker/key.pem')];
    const path = await socketPath();
    const server = createServer({ cert, key, ca: cert, requestCert: true, allowHalfOpen: true }, (client) => {
      const engine = connect({ path, allowHalfOpen: true }).on('error', () => client.destroy());
      client
        .on('error', () => engine.destroy())
        .pipe(engine)
        .pipe(client);
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const DOCKER_HOST = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const env = { DOCKER_HOST, DOCKER_TLS_VERIFY: 'true', DOCKER_CONFIG: undefined, HOME: project.dir };

    expect((await project.pwlabs(['test'], { env })).stderr).toMatch(/TLS is on, and .*ca\.pem cannot be read/);
    project.write({ '.docker/ca.pem': cert });
    await expectToPass(project, env);
  });

  test.each([
    ['a pull', { image: 'localhost/absent:1' }],
    ['a build', { build: { context: '.' } }],
  ])('may report that %s failed by errorDetail alone, and then hang up', async (_, box) => {
    const path = await socketPath();
    const port = await serve((incoming, response) => {
      const { method, url, headers } = incoming;
      if (/^\/(build|images\/create)/.test(url)) {
        incoming
          .resume()
          .on('end', () => response.write('{"errorDetail":{"message":"disk full"}}\r\n', () => response.destroy()));
        return;
      }
      const forwarded = request({ socketPath: path, method, path: url, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      );
      incoming.pipe(forwarded);
    });
    const env = { DOCKER_HOST: `tcp://127.0.0.1:${port}`, DOCKER_BUILDKIT: '0' };
    const { code, stderr } = await boxProject(box, { Dockerfile: 'FROM scratch' }).pwlabs(['test'], { env });
    expect(stderr).toMatch(/could not be (pulled|built)[.:]\s+disk full/);
    expect(stderr).not.toContain('aborted');
    expect(code).toBe(2);
  });
});

describe.runIf(hasRegistry())('a real pull', () => {
  /** bcrypt of "s3cret-pass". */
  const HTPASSWD = 'reader:$2b$04$abcdefghijklmnopqrstuuaUNpTaGyHErb7YklXKRt/SEtSLxPST6';
  const AUTH = Buffer.from('reader:s3cret-pass').toString('base64');

  /** Gives the name of an image that only a new registry on loopback has, and the Docker config that may read it. */
  async function publish({ isPrivate = false } = {}) {
    const home = createProject({ htpasswd: HTPASSWD }, { git: false });
    const auth = isPrivate && { auth: { htpasswd: { realm: 'test', path: home.path('htpasswd') } } };
    const storage = { filesystem: { rootdirectory: home.path('data') } };
    home.write({ 'registry.yml': { version: '0.1', storage, http: { addr: '127.0.0.1:0' }, ...auth } });
    const registry = spawn('docker-registry', ['serve', home.path('registry.yml')], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    onTestFinished(() => void registry.kill());
    const host = await new Promise<string>((resolve) => {
      registry.stderr.on('data', (log) => /listening on ([\d.:]+)/.exec(log)?.slice(1).forEach(resolve));
    });
    const image = `${host}/box:1`;
    home.write({ 'config.json': { auths: { [host]: { auth: AUTH } } } });
    docker('tag', IMAGES.busybox, image);
    onTestFinished(() => void docker('rmi', '--force', image));
    docker('--config', home.dir, 'push', image);
    docker('rmi', image);
    return { image, DOCKER_CONFIG: home.dir };
  }

  test('of a public image goes on without the credential helper that the config names', async () => {
    const { image } = await publish();
    const project = boxProject({ image }, { '.docker/config.json': { credsStore: 'not-installed' } });
    expect(await expectToPass(project, { DOCKER_CONFIG: project.path('.docker') }, 'up')).toContain('pulling');
    expect(await pulls(boxProject({ image }))).toBe(false);
  });

  test('of a private image needs the login, and takes it from the Docker config', async () => {
    const { image, DOCKER_CONFIG } = await publish({ isPrivate: true });
    const project = boxProject({ image });
    expect((await project.pwlabs(['test'], { env: { DOCKER_CONFIG: project.dir } })).stderr).toMatch(
      /could not be pulled[\s\S]*docker login/,
    );
    await expectToPass(project, { DOCKER_CONFIG }, 'up');
  });

  test('replaces a local image of another platform', async () => {
    const { image } = await publish();
    const platform = `linux/${docker('image', 'inspect', '--format={{.Architecture}}', IMAGES.busybox)}`;
    const config = {
      os: 'linux',
      architecture: 's390x',
      rootfs: { type: 'layers' },
      config: { Labels: { 'pwlabs-test': imageMark() } },
    };
    const files = {
      'config.json': config,
      'manifest.json': [{ Config: 'config.json', RepoTags: [image], Layers: [] }],
    };
    const input = execFileSync('tar', ['-c', ...Object.keys(files)], { cwd: createProject(files, { git: false }).dir });
    execFileSync('docker', ['load'], { input });
    expect(docker('image', 'inspect', '--format={{.Architecture}}', image)).toBe('s390x');
    const project = boxProject({ image, platform });
    expect([await pulls(project), await pulls(project)]).toEqual([true, false]);
  });
});
