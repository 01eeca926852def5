import { beforeEach, describe, expect, test, vi } from 'vitest';
import { hasDocker, IMAGES, isPresent } from '../support/parts.js';
import { buildKits, withOnly } from './clients.js';
import { containerProject, imageMark, PASSING } from './support.js';

const found = buildKits();

// A process chooses its builder once.
beforeEach(() => void vi.resetModules());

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
      {
        setup: ['test -f /app/shown -a ! -e /app/hidden', 'cp /built /out/built'],
        bindMounts: [{ source: 'out', target: '/out' }],
      },
      {
        'Dockerfile.dockerignore': 'hidden\nout\n',
        '.dockerignore': 'shown\n',
        hidden: '',
        shown: '',
        'out/built': '',
      },
    );
    const build = async () => {
      project.write({ 'out/built': '' });
      const { error, output } = await project.provide({ env });
      expect([error, output.includes('classic')], output).toEqual([undefined, false]);
      return project.read('out/built');
    };
    const built = await build();
    expect(built).toMatch(/(amd|arm)64 [\w-]{36}/);
    expect(await build()).toBe(built);
  });

  test.each([...found, { name: 'the classic builder', env: withOnly([]) }])(
    'that fails with $name gives its reason and its last lines, and no secret',
    async ({ env }) => {
      const build = { context: '.', args: { NPM_TOKEN: 'hunter2' } };
      const project = builtProject('ARG NPM_TOKEN\nRUN echo $NPM_TOKEN is $((6 * 7)) && exit 9', { build });
      const { error, output } = await project.provide({ env });
      expect(error).toMatch(/Dockerfile could not be built: .*code: 9[\s\S]*•+ is 42/);
      expect(error + output).not.toContain('hunter2');
    },
  );

  const ignoring = () =>
    builtProject(
      'COPY . /app',
      { setup: ['test -f /app/shown -a ! -e /app/hidden', '! ls -A /app | grep pwlabs-run'] },
      { 'Dockerfile.dockerignore': 'hidden\n', hidden: '', shown: '' },
    );
  const NOTICE = "building with the engine's classic builder";

  test("with no client falls back to the classic builder, says so, and gets none of the run's files", async () => {
    const { code, output } = await ignoring().pwlabs(['test'], { env: withOnly([]) });
    expect([code, output]).toEqual([0, expect.stringContaining(NOTICE)]);
  });

  test('with DOCKER_BUILDKIT=0 does so too', async () => {
    const { error, output } = await ignoring().provide({ env: { DOCKER_BUILDKIT: '0' } });
    expect([error, output]).toEqual([undefined, expect.stringContaining(NOTICE)]);
  });
});
