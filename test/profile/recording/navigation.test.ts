import { describe, expect, test } from 'vitest';
import { shared } from '../../support/outcomes.js';
import { hasChromium } from '../../support/parts.js';
import { createProject } from '../../support/project.js';
import { CONFIG, functionsByTitle, PROFILE, serve } from '../support.js';

const APP = {
  'app/index.html': `<!doctype html><script src="/main.js"></script>
    <a href="/next.html">link</a> <a id="blank" href="about:blank">blank</a> <form action="/next.html"></form>
    <button onclick="leave('/next.html')">now</button> <button onclick="leaveLater()">later</button>
    <button id="soon" onclick="leaveSoon()">soon</button>
    <select onchange="leave('about:blank'); for (const end = Date.now() + 500; Date.now() < end; );"><option>a</option><option>b</option></select>`,
  'app/next.html': '<!doctype html><p>next</p>',
  'app/main.js': `function before() { document.title = 'before'; }
function unused() { document.title = 'unused'; }
function leave(url) { location.href = url; }
async function leaveLater() { await fetch('/next.html'); leave('/next.html'); }
async function leaveSoon() { await null; leave('about:blank'); }
function stopAndLeave() { debugger; leave('about:blank'); }
`,
};

/** Each starts a navigation inside a command of Playwright's, which must still answer. */
const IN_A_COMMAND = {
  'about:blank': `page.evaluate(() => { location.href = 'about:blank'; })`,
  'after a microtask': `page.evaluate(async () => { await null; location.href = 'about:blank'; })`,
  'a page, with work after it': `page.evaluate(() => { location.href = '/next.html'; for (const end = Date.now() + 500; Date.now() < end; ); })`,
  reload: 'page.evaluate(() => location.reload())',
  'a click on a link': `page.locator('#blank').evaluate((link) => link.click())`,
  "the app's function": `page.evaluate(() => leave('about:blank'))`,
  "the app's async listener": `page.evaluate(() => soon.click())`,
  "the app's debugger statement": 'page.evaluate(() => stopAndLeave())',
  selectOption: `page.locator('select').selectOption('b', { timeout: 20_000 })`,
};
/** Each navigates in a task of its own, and has these functions on record. */
const IN_THE_PAGE = {
  submit: ['page.evaluate(() => document.forms[0].submit())', ['before']],
  back: ['page.evaluate(() => history.back())', ['before']],
  link: [`page.getByText('link').click()`, ['before']],
  listener: [`page.getByText('now').click()`, ['before', 'leave']],
  'after a request': [`page.getByText('later').click()`, ['before', 'leave', 'leaveLater']],
};

const navigates = (title: string, action: string) =>
  `test(${JSON.stringify(title)}, ({ page }) => Promise.all([page.waitForEvent('load'), ${action}]));`;

const SPEC = `
  test.beforeEach(async ({ page }) => { await page.goto('/next.html'); await page.goto('/'); await page.evaluate('before()'); });
  ${Object.entries(IN_A_COMMAND)
    .map(([title, action]) => navigates(title, action))
    .join('\n')}
  ${Object.entries(IN_THE_PAGE)
    .map(([title, [action]]) => navigates(title, action))
    .join('\n')}
  test('counted earlier', async ({ page, context }) => {
    await (await context.newPage()).close();
    await Promise.all([page.waitForEvent('load'), page.evaluate(() => leave('about:blank'))]);
  });
  test('own dialog', async ({ page }) => {
    await page.evaluate(() => addEventListener('beforeunload', (event) => event.preventDefault()));
    const dismissed = page.waitForEvent('dialog').then((dialog) => dialog.dismiss());
    await Promise.all([dismissed, page.getByText('link').click({ noWaitAfter: true })]);
    await expect(page).toHaveTitle('before');
    const accepted = page.waitForEvent('dialog').then((dialog) => dialog.accept());
    await Promise.all([accepted, page.waitForEvent('load'), page.evaluate(() => leave('/next.html'))]);
  });
  test('close with beforeunload', ({ page }) => Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]));
  test('window.close', async ({ page }) => {
    const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => { self.popup = open('/next.html'); })]);
    await Promise.all([popup.waitForEvent('close'), page.evaluate(() => self.popup.close())]);
  });
  test('frames', async ({ page }) => {
    await page.evaluate(() => new Promise((onload) => document.body.append(Object.assign(document.createElement('iframe'), { src: '/next.html', onload }))).then(() => {}));
    const frame = page.frames()[1];
    await Promise.all([page.waitForEvent('framenavigated'), frame.evaluate(() => location.reload())]);
    await Promise.all([page.waitForEvent('load'), frame.evaluate(() => { top.location.href = 'about:blank'; })]);
  });
  test('error settings', async ({ page }) => {
    await page.route('/nothing', (route) => route.fulfill({ status: 204 }));
    await page.evaluate(() => { Error.stackTraceLimit = 3; Error.prepareStackTrace = () => 'own'; leave('/nothing'); });
    expect(await page.evaluate(() => [Error.stackTraceLimit, new Error().stack])).toEqual([3, 'own']);
  });`;

const recorded = shared(async () => {
  const project = createProject({ ...APP, 'playwright.config.ts': CONFIG });
  const baseURL = await serve(project.path('app'));
  project.write({
    'a.spec.ts': `import { test, expect } from '@playwright/test'; test.use({ baseURL: '${baseURL}' }); ${SPEC}`,
  });
  const { code, output } = await project.pwlabs(['test', '--record']);
  return { code, output, ran: functionsByTitle(project.json(PROFILE), 'app/main.js') };
});

describe.runIf(hasChromium())('recording a page that navigates', () => {
  test('changes no result', async () => {
    const { code, output } = await recorded();

    expect(code, output).toBe(0);
  });

  test('a document that is left inside a command counts as run whole, even if it was counted earlier', async () => {
    const { ran } = await recorded();

    for (const title of [...Object.keys(IN_A_COMMAND), 'counted earlier', 'own dialog'])
      expect(ran[title], title).toEqual(['before', 'leave', 'leaveLater', 'leaveSoon', 'stopAndLeave', 'unused']);
  });

  test('a document that is left in any other way keeps its counts', async () => {
    const { ran } = await recorded();

    for (const [title, [, functions]] of Object.entries(IN_THE_PAGE)) expect(ran[title], title).toEqual(functions);
  });
});
