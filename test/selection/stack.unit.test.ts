import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { selectAfter, selectIn, spec } from './support.js';

const SPECS = { 'tests/a.spec.ts': spec(), 'tests/b.spec.ts': spec() };

/** The note that ties a new or changed file to both specs; undefined where it selects none. */
async function tieOf(file: string, files, options) {
  const { selected, untraced } = await selectAfter(
    { ...SPECS, ...files },
    { [file]: `${files[file] ?? ''}\n#` },
    options,
  );
  expect([selected.length, untraced]).toEqual(selected.length > 0 ? [2, []] : [0, [file]]);
  return selected[0]?.why[1];
}

describe('a Compose stack', () => {
  const options = { compose: { file: ['ops/compose.yaml', 'ci.yaml'], profiles: ['e2e'] } };
  const files = {
    'ops/.env': 'STAGE=test\nSEEDS=./seeds-${STAGE}',
    'ops/compose.yaml': `
include: [db/compose.yaml, { path: [mail.yaml], project_directory: ../mail, env_file: mail.vars }]
x-common: &common { env_file: [common.env, { path: "\${UNSET:-\${STAGE}}.env", required: false }] }
services:
  app:
    <<: *common
    extends: { file: ../base/base.yaml, service: web }
    build: { context: ../app, additional_contexts: { kit: ../kit } }
    volumes: ["\${SEEDS}:/seeds:ro", "data:/data", { type: bind, source: ./nginx.conf, target: /n }]
  worker: { build: ../worker, profiles: [e2e] }
  admin: { build: ../admin, profiles: [tools] }
secrets: { key: { file: ./key.txt } }
configs: { site: { file: site.ini } }`,
    'ci.yaml': 'services: { app: { build: { dockerfile: ../docker/ci.Dockerfile }, label_file: !override [labels] } }',
    'base/base.yaml': 'services: { web: { extends: root }, root: { env_file: root.env, extends: web } }',
    'ops/db/compose.yaml': 'include: [../compose.yaml]\nservices: { db: { volumes: ["./init:/init"] } }',
    'ops/mail.yaml': 'services: { mail: { env_file: "${NAME}.env" } }',
    'ops/mail.vars': 'NAME=smtp',
    'app/.dockerignore': 'notes\n!notes/kept.txt',
  };

  test.for([
    ['ops/.env', 'variables of the Compose stack'],
    ['ops/common.env', 'env_file of the service "app"'],
    ['ops/test.env', 'env_file of the service "app"'],
    ['ops/labels', 'label_file of the service "app"'],
    ['base/base.yaml', 'extends of the service "app"'],
    ['base/root.env', 'env_file of the service "app"'],
    ['ops/db/compose.yaml', 'an include of the Compose stack'],
    ['ops/db/.env', 'variables of the Compose stack'],
    ['ops/db/init/1.sql', 'a bind mount of the service "db"'],
    ['mail/smtp.env', 'env_file of the service "mail"'],
    ['ops/seeds-test/guide.md', 'a bind mount of the service "app"'],
    ['ops/nginx.conf', 'a bind mount of the service "app"'],
    ['docker/ci.Dockerfile', 'the Dockerfile of the service "app"'],
    ['app/.dockerignore', 'the ignore file of the service "app"'],
    ['app/main.py', 'the build context of the service "app"'],
    ['app/notes/kept.txt', 'the build context of the service "app"'],
    ['kit/a.css', 'a build context of the service "app"'],
    ['worker/Dockerfile', 'the Dockerfile of the service "worker"'],
    ['ops/key.txt', 'secrets.key of the Compose stack'],
    ['ops/site.ini', 'configs.site of the Compose stack'],
    ['app/notes/todo.txt', undefined],
    ['admin/main.py', undefined],
    ['ops/data/a.txt', undefined],
  ])('ties %s by %s', async ([file, tie]) => {
    expect(await tieOf(file, files, options)).toBe(tie);
  });

  test('counts only the services that start, and those that they depend on', async () => {
    const stack = {
      'compose.yaml': `services: { app: { build: . }, db: { depends_on: { init: {} } }, init: { env_file: init.env } }`,
    };
    const some = { compose: { file: 'compose.yaml', services: ['db'] } };
    expect(await tieOf('init.env', stack, some)).toBe('env_file of the service "init"');
    expect(await tieOf('main.py', stack, some)).toBeUndefined();
    expect(await tieOf('main.py', stack, { ...some, containers: { web: { service: 'app' } } })).toContain('context');
  });

  test('that is built from the root takes deleted files, and leaves specs and documentation to the other rules', async () => {
    const stack = { ...SPECS, 'compose.yaml': 'services: { app: { build: . } }', 'main.py': '' };
    const after = (edits) => selectAfter(stack, edits, { compose: { file: 'compose.yaml' } });
    expect((await after({ 'main.py': null })).picked).toEqual(['a', 'b']);
    expect((await after({ 'README.md': '.', 'tests/a.spec.ts': spec('', '1;') })).picked).toEqual(['a']);
  });

  test('whose file is missing or wrong is left for Compose to refuse', async () => {
    const wrong = {
      'a.yaml': 'services: [*nothing',
      'b.yaml': 'include: 3\nservices: { a: 1, b: { build: [], volumes: 2 } }',
    };
    expect(
      await tieOf('x.txt', wrong, { compose: { file: ['a.yaml', 'b.yaml', 'c.yaml'], services: ['a'] } }),
    ).toBeUndefined();
  });
});

describe('a declared container', () => {
  const containers = {
    db: {
      build: { context: 'db', dockerfile: 'Containerfile' },
      bindMounts: [{ source: 'conf', target: '/c' }],
      copyFiles: [{ source: 'one.sql', target: '/1' }],
      copyDirectories: [{ source: './seeds/', target: '/s' }],
      copyArchives: [{ tar: 'dump.tar', target: '/d' }],
    },
  };

  test.for([
    ['db/Containerfile', 'the Dockerfile'],
    ['db/start.sh', 'the build context'],
    ['conf/pg.conf', 'bindMounts'],
    ['one.sql', 'copyFiles'],
    ['seeds/a/b.csv', 'copyDirectories'],
    ['dump.tar', 'copyArchives'],
  ])('ties %s by %s', async ([file, tie]) => {
    expect(await tieOf(file, {}, { containers })).toBe(`${tie} of the container "db"`);
  });

  test('ties the files behind a link', async () => {
    const project = createProject({ ...SPECS, 'real/pg.conf': '1' });
    symlinkSync('real', project.path('conf'));
    project.commit();
    project.write({ 'real/pg.conf': '2' });
    expect((await selectIn(project, { containers })).picked).toEqual(['a', 'b']);
  });
});
