import { describe, expect, test } from 'vitest';
import { configSchema } from '../../src/config/schema.js';
import { validate } from '../../src/config/validate.js';
import { exportsOf } from '../../src/containers/declared/exports.js';
import { fingerprintOf } from '../../src/containers/declared/sources.js';
import { candidates } from '../../src/containers/engine/addresses.js';
import { isFor } from '../../src/containers/images/pull.js';
import { isOrphan } from '../../src/containers/labels.js';
import { startFailure } from '../../src/containers/start/failures.js';

const image = 'postgres:16';
const check = (containers: object) => () => validate(configSchema, { containers }, { file: 'pwlabs.config.ts' });

describe('a declaration is refused', () => {
  test.each([
    [{}, 'containers.db: must have either "image" or "build"'],
    [{ image, build: { context: '.' } }, 'must have either "image" or "build"'],
    [{ image: 'a b' }, 'db.image: must be the name of an image'],
    [{ image, port: 1 }, 'did you mean "ports"?'],
    [{ image, ports: [70_000] }, 'db.ports[0]: must be a port from 1 to 65535 (got 70000)'],
    [{ image, ports: ['8080:80'] }, 'db.ports[0]: must be a port such as 5432'],
    [{ image, ports: ['0/udp'] }, 'db.ports[0]: must be a port such as 5432'],
    [{ image, ports: 80, networkMode: 'host' }, 'db.networkMode: cannot publish ports'],
    [{ image, dependsOn: ['bd'] }, 'db.dependsOn[0]: must name a declared container, such as "db" (got "bd")'],
    [{ image, dependsOn: ['constructor'] }, 'must name a declared container'],
    [{ image, dependsOn: ['db'] }, 'makes a cycle: db -> db'],
    [{ image, exports: { URL: '{port}' } }, 'db.exports.URL: uses {port}, which is not among "ports"'],
    [{ image, ports: 1, exports: { URL: '{port:2}' } }, 'uses {port:2}'],
    [{ image, exports: { 'A B': '' } }, 'must be named as a variable is'],
    [{ image, labels: { 'pwlabs.keep': 'up' } }, 'must not start with "pwlabs."'],
    [{ image, waitFor: { count: 2 } }, 'db.waitFor.count: needs "log"'],
    [{ image, waitFor: { log: { pattern: '(' } } }, 'log.pattern: must be a valid regular expression'],
    [{ image, waitFor: { log: 5 } }, 'must be text, a RegExp or { pattern }'],
    [{ image, waitFor: { http: '/' } }, 'needs its port to be among "ports"'],
    [{ image, ports: 80, waitFor: { http: 'health' } }, 'must be a path that starts with /'],
  ])('%j', (db, message) => {
    expect(check({ db })).toThrow(message);
  });

  test('a cycle is reported once, with its members', () => {
    const needs = (other: string) => ({ image, dependsOn: [other] });
    expect(check({ c: needs('a'), a: needs('b'), b: needs('c'), d: needs('a') })).toThrow(
      /has 1 problem:\n.*makes a cycle: a -> b -> c -> a/,
    );
  });

  test.each([
    [{ db: { service: 'db', image } }, 'containers.db.image: does not go with "service"'],
    [{ db: { service: 'db', ports: { container: 1, host: 1 } } }, 'fix a host port in the Compose file'],
    [{ a: { service: 'db' }, b: { service: 'db' } }, 'containers.b.service: is the service of "a" too'],
    [{ a: { image }, b: { service: 'b', dependsOn: ['a'] } }, 'b.dependsOn[0]: must be a service too'],
    [{ db: { service: 'db' } }, 'containers.db.service: needs a Compose file'],
  ])('%j', (containers, message) => {
    expect(check(containers)).toThrow(message);
  });

  test('two containers cannot export one variable', () => {
    const exporter = { image, exports: { URL: 'x' } };
    expect(check({ a: exporter, b: exporter })).toThrow('containers.b.exports.URL: is exported by "a" too');
  });
});

test('exports fill in their placeholders, and leave other braces alone', () => {
  const exports = { A: '{host}:{port} {port:53/udp} {port:80} {"a":{port}} {other}' };
  expect(exportsOf({ exports }, { host: 'h', ports: { '80/tcp': 1, '53/udp': 2 } })).toEqual({
    A: 'h:1 2 1 {"a":1} {other}',
  });
});

test('the order of keys and the exports do not count as a change, and a RegExp does', () => {
  const first = fingerprintOf({ image, environment: { A: '1', B: '2' }, waitFor: { log: /a/ } });
  const environment = { B: '2', A: '1' };
  expect(fingerprintOf({ waitFor: { log: /a/ }, environment, image, exports: { X: '' } })).toBe(first);
  expect(fingerprintOf({ waitFor: { log: /b/ }, environment, image })).not.toBe(first);
});

test('a named engine is the only candidate, and otherwise the usual sockets are', () => {
  const urls = (...args: Parameters<typeof candidates>) => candidates(...args).map(({ url }) => url);
  expect(urls({ DOCKER_HOST: 'unix:///a' }, 'docker.host=unix:///b', 'linux')).toEqual(['unix:///a']);
  expect(urls({}, '#docker.host=x\r\ndocker.host = unix\\:///b\r\n', 'linux')).toEqual(['unix:///b']);
  expect(urls({ XDG_RUNTIME_DIR: '/x', DOCKER_CONTEXT: 'default' }, '', 'linux').slice(0, 2)).toEqual([
    'unix:///var/run/docker.sock',
    'unix:///x/docker.sock',
  ]);
  expect(urls({ DOCKER_CONTEXT: 'default' }, '', 'win32')).toEqual(['npipe:////./pipe/docker_engine']);
});

test('TLS is on for any value of DOCKER_TLS_VERIFY but none, and never over a socket', () => {
  const certDir = (DOCKER_TLS_VERIFY: string, DOCKER_HOST = 'tcp://a:2376') =>
    candidates({ DOCKER_HOST, DOCKER_TLS_VERIFY, DOCKER_CERT_PATH: '/certs' }, '')[0].certDir;
  expect([certDir('0'), certDir(''), certDir('1', 'unix:///a')]).toEqual(['/certs', undefined, undefined]);
});

test('an image is of a platform by all the parts that both name', () => {
  const image = { Os: 'linux', Architecture: 'arm64' };
  const platforms = [undefined, 'arm64', 'linux/aarch64', 'linux/arm64/v8', 'linux/amd64', 'windows/arm64'];
  expect(platforms.map((platform) => isFor(image, platform))).toEqual([true, true, true, true, false, false]);
  expect(isFor({ Os: 'linux', Architecture: 'arm', Variant: 'v6' }, 'linux/arm/v7')).toBe(false);
});

test("another machine's container is an orphan only if it is this project's, and over a day old", () => {
  const labels = { 'pwlabs.format': '1', 'pwlabs.project': '/p', 'pwlabs.owner': 'o', 'pwlabs.machine': 'far' };
  const aged = (hours: number) => ({ labels, createdAt: Date.now() - hours * 3_600_000 });
  expect([isOrphan(aged(25), '/p'), isOrphan(aged(23), '/p'), isOrphan(aged(25), '/q')]).toEqual([true, false, false]);
});

test.each([
  ['Bind for 0.0.0.0:8080 failed: port is already allocated', 'port 8080 is already taken'],
  ['listen tcp4 127.0.0.1:8080: bind: address already in use', 'port 8080 is already taken'],
  [
    'failed to bind host port for 127.0.0.1:8080:172.17.0.2:80/tcp: address already in use',
    'port 8080 is already taken',
  ],
  ['Conflict. The container name "/db" is already in use by container "1"', 'the name "db" is already taken'],
])('the refusal %j is explained', (refusal, meaning) => {
  expect(startFailure('container "db"', new Error(refusal)).message).toContain(meaning);
});
