import { expect, test } from 'vitest';
import { examplesIn } from '../support/docs.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { typeCheck } from '../support/types.js';
import { containerProject } from './support.js';

const examples = examplesIn('docs/containers.md');

test.runIf(hasDocker())('the examples run', async () => {
  const local = (code: string) => code.replace('postgres:16', IMAGES.postgres).replace('redis:7', IMAGES.redis);
  const project = containerProject(
    Object.fromEntries(Object.entries(examples).map(([file, code]) => [file, local(code)])),
  );
  expect(await project.pwlabs(['up'])).toMatchObject({ code: 0 });
  const { code, output } = await project.playwright(['test', '--timeout=120000']);
  expect(code, output).toBe(0);
  expect(output).toContain('2 passed');
});

test("the examples type-check, a module's container keeps its type, and a wrong option does not compile", async () => {
  const types = `
    import { expect, test } from 'pwlabs/containers';
    import { AbstractStartedContainer, GenericContainer } from 'testcontainers';
    class StartedRedis extends AbstractStartedContainer { getUrl() { return ''; } }
    class Redis extends GenericContainer { override async start() { return new StartedRedis(await super.start()); } }
    test('types', async ({ useContainer, useContainerFromDockerFile, useNetwork }) => {
      const redis = await useContainer(new Redis('redis'), { network: await useNetwork(), ports: [1, '2/udp'] });
      redis.getUrl();
      await expect(await useContainerFromDockerFile('.', undefined, { target: 'a' })).not.toBeContainerHealthy();
      // @ts-expect-error
      (await useContainer('redis')).getUrl();
      // @ts-expect-error
      await useContainer('redis', { command: 'sleep' });
      // @ts-expect-error
      expect('redis').toBeContainerPort(1);
    });`;
  expect(await typeCheck({ ...examples, 'types.spec.ts': types })).toBe('');
});
