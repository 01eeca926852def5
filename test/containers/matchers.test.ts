import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hasText } from '../../src/containers/matchers/text.js';
import { hasDocker, IMAGES } from '../support/parts.js';
import { containerProject } from './support.js';

test.runIf(hasDocker())('the 13 matchers pass, fail, negate and retry on real containers', async () => {
  const project = containerProject({
    'playwright.config.ts': 'export default { timeout: 150_000, expect: { timeout: 60_000 } };',
    'a.spec.ts': `
      import { execFileSync } from 'node:child_process';
      import { stripVTControlCharacters } from 'node:util';
      import { expect, test } from 'pwlabs/containers';
      import { Wait } from 'testcontainers';
      const busybox = '${IMAGES.busybox}';
      const loose = new Intl.Collator('en', { sensitivity: 'base' });
      const quick = expect.configure({ timeout: 1 });
      async function failureOf(assertion) {
        try { await assertion(); } catch (error) { return stripVTControlCharacters(error.message); }
        return 'it passed';
      }
      async function check(container, holds, [matcher, ...args], received) {
        const [right, wrong] = holds ? [expect(container), quick(container).not] : [expect(container).not, quick(container)];
        await right[matcher](...args);
        const message = await failureOf(() => wrong[matcher](...args));
        expect(message, matcher).toMatch(holds ? /\\nExpected: not .+\\nReceived: / : /\\nExpected: (?!not).+\\nReceived: /);
        expect(message.split('Received: ')[1], matcher).toContain(received);
      }

      test('each holds or fails, and says what it received', async ({ useContainer }) => {
        const name = 'Box-' + crypto.randomUUID();
        const box = await useContainer(busybox, {
          name, user: 'postgres', labels: { team: 'Café', empty: '' }, ports: 80, waitStrategy: Wait.forLogMessage('open'),
          command: ['sh', '-c', 'echo Die Straße is open; sleep 600'],
        });
        const port = box.getMappedPort(80);
        for (const [holds, call, received] of [
          [true, ['toBeContainerRunning'], 'running'],
          [true, ['toBeContainerStarted'], 'running'],
          [false, ['toBeContainerStopped'], 'running'],
          [false, ['toBeContainerHealthy'], 'no health check'],
          [true, ['toMatchContainerLogMessage', /is open$/gm], 'Straße'],
          [true, ['toMatchContainerLogMessage', 'STRASSE IS', loose], 'Straße'],
          [false, ['toMatchContainerLogMessage', 'STRASSE IS'], 'Straße'],
          [true, ['toHaveContainerUser'], 'postgres'],
          [true, ['toHaveContainerUser', 'POSTGRES', loose], 'postgres'],
          [false, ['toHaveContainerUser', 'post'], 'postgres'],
          [true, ['toMatchContainerUser', 'GRES', loose], 'postgres'],
          [false, ['toMatchContainerUser', /^root/], 'postgres'],
          [true, ['toHaveContainerLabel', 'empty'], 'empty'],
          [true, ['toHaveContainerLabel', 'team', 'cafe', loose], 'Café'],
          [false, ['toHaveContainerLabel', 'team', ''], 'Café'],
          [false, ['toHaveContainerLabel', 'toString'], 'team'],
          [true, ['toHaveContainerName', name.toLowerCase(), loose], name],
          [false, ['toHaveContainerName', '/' + name], name],
          [true, ['toMatchContainerName', /^Box-/], name],
          [true, ['toMatchContainerName', 'BOX', loose], name],
          [false, ['toMatchContainerName', 'BOX'], name],
          [true, ['toHaveContainerNetwork', 'BRIDGE', loose], 'bridge'],
          [false, ['toHaveContainerNetwork', 'bri'], 'bridge'],
          [true, ['toBeContainerPort', 80], 'published at ' + port],
          [false, ['toBeContainerPort', 81], 'not published'],
          [true, ['toMatchContainerPortInRange', 80], 'published at ' + port],
          [true, ['toMatchContainerPortInRange', 80, { min: port, max: port }], 'published at ' + port],
          [false, ['toMatchContainerPortInRange', 80, { min: port + 1 }], 'published at ' + port],
          [false, ['toMatchContainerPortInRange', 80, { max: port - 1 }], 'published at ' + port],
          [false, ['toMatchContainerPortInRange', 81], 'not published'],
        ]) await check(box, holds, call, received);

        execFileSync('docker', ['pause', name]);
        await check(box, true, ['toBeContainerRunning'], 'paused');
        await check(box, false, ['toBeContainerStarted'], 'paused');
        execFileSync('docker', ['unpause', name]);
        await box.stop();
        await check(box, true, ['toBeContainerStopped'], 'removed');
        await check(box, false, ['toBeContainerRunning'], 'removed');
        expect(await failureOf(() => quick(box).not.toMatchContainerLogMessage('open'))).toContain('has been removed');
        expect(await failureOf(() => expect(Promise.resolve(box)).not.toBeContainerPort(1))).toContain('await missing');
      });

      test('the async ones retry, with and without not', async ({ useContainer }) => {
        const box = await useContainer(busybox, {
          command: ['sh', '-c', 'until [ -f /go ]; do sleep 0.2; done; echo went; until [ -f /end ]; do sleep 0.2; done'],
          healthCheck: { test: ['CMD', 'test', '-f', '/go'], interval: 300 },
        });
        const later = (file) => new Promise((resolve) => setTimeout(resolve, 500)).then(() => box.exec(['touch', file]));
        await Promise.all([expect(box).toBeContainerHealthy(), expect(box).toMatchContainerLogMessage('went'), later('/go')]);
        await Promise.all([expect(box).not.toBeContainerRunning(), expect(box).toBeContainerStopped(), later('/end')]);
        await check(box, false, ['toBeContainerHealthy'], 'exited');
      });`,
  });
  const { code, output } = await project.pwlabs(['test']);
  expect(code, output).toBe(0);
  expect(output).toContain('2 passed');
});

describe('a substring under a collator', () => {
  const base = new Intl.Collator('en', { sensitivity: 'base' });

  test.each([
    ['an accent that is a character of its own', 'un cafe\u0301 noir', 'CAFÉ N', base, true],
    ['one letter that equals two', 'Grüße', 'usse', base, true],
    ['an accent that counts', 'un café', 'CAFE', new Intl.Collator('en', { sensitivity: 'accent' }), false],
    ['a letter of its own in Swedish', 'år', 'ar', new Intl.Collator('sv', { sensitivity: 'base' }), false],
    ['a pair that is one letter in Czech', 'x CHATA', 'chata', new Intl.Collator('cs', { sensitivity: 'base' }), true],
    ['ignored punctuation', 'is re-ady, now', 'ready now', new Intl.Collator('en', { ignorePunctuation: true }), true],
    ['numbers by value', 'port 008080 up', 'port 8080 up', new Intl.Collator('en', { numeric: true }), true],
    ['characters beyond the basic plane', 'A🚀🚀B', 'a🚀🚀b', base, true],
  ])('%s', (_, text, wanted, collator, found) => {
    expect(hasText(text, wanted, collator)).toBe(found);
  });

  test('is found exactly where comparing every part would find it', () => {
    const word = (maxLength: number) => fc.string({ unit: fc.constantFrom(...'aAásSßeÉ 1'), minLength: 1, maxLength });
    const property = fc.property(word(10), word(3), (text, wanted) => {
      const parts = [...text].flatMap((_, start) => [...text].map((_, end) => text.slice(start, end + 1)));
      expect(hasText(text, wanted, base)).toBe(parts.some((part) => base.compare(part, wanted) === 0));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
