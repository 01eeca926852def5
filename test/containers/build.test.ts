import { describe, expect, test } from 'vitest';
import { hasDocker, IMAGES, isPresent } from '../support/parts.js';
import { buildKits, withOnly } from './clients.js';
import { containerProject, imageMark, PASSING } from './support.js';

const found = buildKits();

function builtProject(steps: string, declaration = {}, files = {}) {
  return containerProject({
    'pwlabs.config.json': { containers: { app: { build: { context: '.' }, ...declaration } } },
    Dockerfile: `FROM ${IMAGES.busybox}\nLABEL pwlabs-test=${imageMark()}\n${steps}`,
    'a.spec.ts': PASSING,
    ...files,
  });
}

describe.runIf(hasDocker() && isPresent('BuildKit', found.length > 0))('a build', () => {
  test.each(found)('with $name has mounts, TARGETARCH, its own ignore file and a cache', async ({ env }) => {
    const project = builtProject(
      `ARG TARGETARCH
       COPY . /app
       RUN --mount=type=cache,target=/cache echo $TARGETARCH $(cat /proc/sys/kernel/random/uuid) > /built`,
      {},
      {
        'Dockerfile.dockerignore': 'hidden\ntest-results\n',
        '.dockerignore': 'shown\n',
        hidden: '',
        shown: '',
        'a.spec.ts': `import { test } from 'pwlabs';
          test('looks', async ({ containers: { app } }) => console.log((await app.exec('cat /built; ls -A /app')).output));`,
      },
    );
    const { code, output } = await project.pwlabs(['test'], { env });
    expect(code, output).toBe(0);
    expect(output).toContain('shown');
    expect(output).not.toMatch(/hidden|classic|\.pwlabs-run/);
    const [built] = /(amd|arm)64 [\w-]{36}/.exec(output);
    expect((await project.pwlabs(['test'], { env })).output).toContain(built);
  });

  test.each([...found, { name: 'the classic builder', env: withOnly([]) }])(
    'that fails with $name gives its reason and its last lines, and no secret',
    async ({ env }) => {
      const build = { context: '.', args: { NPM_TOKEN: 'hunter2' } };
      const project = builtProject('ARG NPM_TOKEN\nRUN echo $NPM_TOKEN is $((6 * 7)) && exit 9', { build });
      const { code, stderr } = await project.pwlabs(['test'], { env });
      expect(stderr).toMatch(/Dockerfile could not be built: .*code: 9[\s\S]*•+ is 42/);
      expect(stderr).not.toContain('hunter2');
      expect(code).toBe(2);
    },
  );

  test.each([
    ['no client', withOnly([])],
    ['DOCKER_BUILDKIT=0', { DOCKER_BUILDKIT: '0' }],
  ])('with %s falls back to the classic builder, and says so', async (_, env) => {
    const project = builtProject(
      'COPY . /app',
      { setup: ['test -f /app/shown -a ! -e /app/hidden'] },
      { 'Dockerfile.dockerignore': 'hidden\n', hidden: '', shown: '' },
    );
    const { code, output } = await project.pwlabs(['test'], { env });
    expect(code, output).toBe(0);
    expect(output).toContain("building with the engine's classic builder");
  });
});
