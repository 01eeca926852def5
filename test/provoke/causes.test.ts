// What each cause does, through `pwlabs test --provoke-with`. Times are checked from below, which load cannot upset.
import { describe, expect, test } from 'vitest';
import { shared } from '../support/outcomes.js';
import { hasChromium } from '../support/parts.js';
import { appWith, fromCollection, TEST } from './support.js';

/** The titles of the collection's tests start with a cause, or with `sound`. */
const causesOf = (titles: string[]) => titles.flatMap((title) => /^([\w-]+):/.exec(title)?.[1] ?? []);

const SLOW_NETWORK = `
  const hasty = test.extend({ seed: ({ request }, use) => use([request.post('/lists/a', { data: 'seed' })]) });
  hasty('fixture', async ({ seed, page, request }) => {
    expect(await (await request.get('/lists/a')).json()).toEqual([]);
    await seed[0];
  });
  test('form', async ({ page, request, baseURL }) => {
    await page.setContent(\`<iframe name="sink"></iframe><form method="post" action="\${baseURL}/lists/b" target="sink"><button>\`);
    await page.click('button');
    await page.waitForTimeout(300);
    expect(await (await request.get('/lists/b')).json()).toEqual([]);
    await expect.poll(async () => (await request.get('/lists/b')).json()).toHaveLength(1);
  });
  test('order', async ({ page }) => {
    await page.goto('/');
    const answers = await page.evaluate(async () => {
      const answers = [];
      await Promise.all(['a', 'b', 'c'].map((name) => fetch('/echo/' + name).then(() => answers.push(name))));
      return answers;
    });
    expect(answers).toEqual(['c', 'b', 'a']);
  });`;

const SLOW_PAGE = `
  test('toast', async ({ page }) => {
    await page.goto('/');
    const shownMs = await page.evaluate(async () => {
      const gone = new Promise((done) => setTimeout(() => done(Date.now()), 1500));
      await document.body.animate({ translate: '50px' }, 200).finished;
      const arrived = Date.now();
      return (await gone) - arrived;
    });
    expect(shownMs).toBeGreaterThan(0);
  });`;

const SLOW_TEST = `
  test('pauses', async ({ page }) => {
    await page.setContent('<button onclick="times = [Date.now()]" onkeydown="times.push(Date.now())">');
    await page.click('button');
    for (const key of 'abcdefghijklmnopqrstu') await page.keyboard.press(key);
    const times = await page.evaluate(() => [...times, Date.now()]);
    expect(times[1] - times[0]).toBeGreaterThan(390);
    expect(times[22] - times[21]).toBeGreaterThan(390);
    expect(Math.min(...times.slice(2, 22).map((time, index) => time - times[index + 1]))).toBeLessThan(390);
  });`;

const SLOW_WORK = {
  'slow-network': `for (let n = 0; n < 10; n++) await page.evaluate((n) => fetch('/echo?' + n), n);`,
  'slow-page': `for (let n = 0; n < 3; n++) await page.evaluate(() => new Promise((done) => setTimeout(done, 400)));`,
  'slow-test': `for (let n = 0; n < 14; n++) await page.keyboard.press('Enter');`,
};

const patientUnder = (cause: string) => `
  test('is patient', async ({ page }) => {
    await page.goto('/');
    const start = Date.now();
    const timeout = 4500;
    const done = page.locator('#done');
    await test.step('work', () => Promise.all([
      expect(done).toBeVisible({ timeout }),
      done.textContent({ timeout }),
      page.waitForEvent('console', { timeout }),
      expect.poll(() => page.url(), { timeout }).toContain('#done'),
      expect(() => expect(page.url()).toContain('#done')).toPass({ timeout }),
      (async () => {
        ${SLOW_WORK[cause]}
        await page.evaluate(() => {
          document.body.innerHTML = '<p id="done">done';
          console.log(location.hash = 'done');
        });
      })(),
    ]), { timeout });
    expect(Date.now() - start).toBeGreaterThan(timeout);
    await expect(page.click('#missing', { timeout: 200 })).rejects.toThrow('Timeout 200ms');
  });`;

/** One run under a cause, for all its tests: those of `spec`, the patient one, and some files of the collection. */
function runUnder(cause: string, spec: string, files: string[] = [], ...args: string[]) {
  return shared(async () => {
    const app = await appWith({ ...fromCollection(...files), 'tests/own.spec.js': TEST + spec + patientUnder(cause) });
    return app.replay(cause, '--workers=1', ...args);
  });
}

const RUNS = {
  'slow-network': runUnder(
    'slow-network',
    SLOW_NETWORK,
    ['tests/loading.spec.js', 'tests/saving.spec.js'],
    '--grep-invert=stale',
  ),
  'slow-page': runUnder(
    'slow-page',
    SLOW_PAGE,
    ['tests/timers.spec.js', 'tests/upset.spec.js'],
    '--grep=own.spec|timers.spec|deliberate|fake',
  ),
  'slow-test': runUnder('slow-test', SLOW_TEST),
};

async function expectToPass(cause: string, ...titles: string[]) {
  const { passed, output } = await RUNS[cause]();
  expect(passed, output).toEqual(expect.arrayContaining(titles));
}

describe.runIf(hasChromium())('in a browser', () => {
  test('slow-network fails the tests that do not wait, and passes their twins', async () => {
    const { failed, passed, output } = await RUNS['slow-network']();
    expect(causesOf(failed), output).toEqual(Array(6).fill('slow-network'));
    expect(causesOf(passed), output).toEqual(Array(6).fill('sound'));
  });

  test('slow-network holds what a form posts, and what a fixture does not await', async () => {
    await expectToPass('slow-network', 'fixture', 'form');
  });

  test('slow-network answers the newest call first', async () => {
    await expectToPass('slow-network', 'order');
  });

  test('slow-page fails a sleep against a timer or a transition, and keeps timers in their order', async () => {
    const { failed, passed, output } = await RUNS['slow-page']();
    expect(causesOf(failed), output).toEqual(['slow-page', 'slow-page']);
    expect(causesOf(passed), output).toEqual(Array(4).fill('sound'));
  });

  test('slow-page leaves a toast its time on the page once it has slid in', async () => {
    await expectToPass('slow-page', 'toast');
  });

  test('slow-test pauses after an action, and after the last of the keys in a row', async () => {
    await expectToPass('slow-test', 'pauses');
  });

  test.for(Object.keys(RUNS))('the time that %s adds counts against no timeout', async (cause) => {
    await expectToPass(cause, 'is patient');
  });

  test.for(['clock', 'random'])('%s fails the test that leaves it to chance', async (cause) => {
    const { failed, passed, output } = await (await appWith(fromCollection('tests/chance.spec.js'))).replay(cause);
    expect([causesOf(failed), passed.length], output).toEqual([[cause], 3]);
  });

  test('routes, HAR files, offline mode, a header token, --record and --trace keep working', async () => {
    const app = await appWith({
      ...fromCollection('tests/upset.spec.js'),
      'pwlabs.config.js': `module.exports = { auth: {
        login: { path: '/login', token: 'token', header: 'X-Token' },
        users: { ann: {} },
        defaultUser: 'ann',
      } };`,
      'tests/token.spec.js': `${TEST}
        test('sound: sends its token', async ({ page, request }) => {
          await page.goto('/');
          expect(await page.evaluate(() => fetch('/token').then((response) => response.text()))).toBe('a-token');
          expect(await (await request.get('/token')).text()).toBe('a-token');
        });`,
    });
    const wanted = ['--grep=route|HAR|offline|token', '--record', '--trace=on'];
    const { passed, output } = await app.replay('slow-network', ...wanted);
    expect(passed, output).toHaveLength(4);
    expect(JSON.stringify(app.json('.pwlabs/profile.json'))).toContain('sends its token');
    expect(app.exists('test-results/token-sound-sends-its-token/trace.zip')).toBe(true);
  });
});

test('a held request uses up no time, fails the test that leaves it behind, and is not held for one that opts out', async () => {
  const spec = `${TEST}
    test('is held', async ({ request }) => {
      const start = Date.now();
      const late = request.post('/lists/a', { data: 'late' });
      test.setTimeout(1400);
      for (let n = 0; Date.now() - start < 2000; n++) expect(await (await request.get('/lists/a?' + n)).json()).toEqual([]);
      await late;
    });
    test('is left behind', async ({ request }) => {
      request.post('/lists/c');
      await request.get('/echo');
    });
    test('opts out', { tag: '@no-provoke' }, async ({ request }) => {
      request.post('/lists/b', { data: 'soon' });
      for (let n = 0; n < 20; n++) await request.get('/echo?' + n);
      expect(await (await request.get('/lists/b')).json()).toEqual(['soon']);
    });`;
  const { passed, failed, output } = await (await appWith({ 'tests/a.spec.js': spec })).replay('slow-network');
  expect([passed, failed], output).toEqual([['is held', 'opts out @no-provoke'], ['is left behind']]);
});

test('a setup project is not disturbed', async () => {
  const body = `${TEST} test('draws', () => expect(new Set([...Array(9)].map(() => Math.random().toFixed(3))).size).not.toBe(1));`;
  const app = await appWith(
    { 'tests/a.setup.js': body.replace('draws', 'sets up'), 'tests/a.spec.js': body },
    `projects: [{ name: 'setup', testMatch: /setup/ }, { name: 'main', dependencies: ['setup'] }]`,
  );
  expect(await app.replay('random')).toMatchObject({ passed: ['sets up'], failed: ['draws'] });
});

test('parallel fails the tests that share, every time', async () => {
  const { failed, output } = await (await appWith(fromCollection('tests/sharing.spec.js'))).replay('parallel');
  expect(new Set(failed), output).toEqual(new Set(['parallel: a shared account', 'parallel: a shared file']));
});

test('parallel keeps its two workers under --debug', async () => {
  const app = await appWith(fromCollection('tests/sharing.spec.js'));
  const { failed, output } = await app.replay('parallel', '--grep=shared account', '--debug');
  expect(new Set(failed), output).toEqual(new Set(['parallel: a shared account']));
});

test('order runs tests backwards or as they are named, with serial groups and setup projects as they were', async () => {
  const app = await appWith(
    {
      'tests/a.spec.js': `${TEST}
        test.describe.configure({ mode: 'parallel' });
        test('a', () => {});
        test.describe.serial('group', () => {
          test('b', () => {});
          test('c', () => {});
        });
        test('d', () => {});`,
      'tests/a.setup.js': `${TEST} test('s', () => {}); test('t', () => {});`,
    },
    `projects: [{ name: 'setup', testMatch: /setup/ }, { name: 'main', dependencies: ['setup'] }]`,
  );
  expect((await app.replay('order')).passed.join('')).toBe('stdbca');
  expect((await app.replay('order', 'a.spec.js:4', 'a.spec.js:3', 'a.spec.js:8')).passed.join('')).toBe('stbcad');
});

test('an unknown cause is refused', async () => {
  expect(await (await appWith({})).pwlabs(['test', '--provoke-with=ordre'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--provoke-with has no cause "ordre"; did you mean order?'),
  });
});
